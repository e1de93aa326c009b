package memfile

import "strings"

// This file holds the formats that are lists of numbers: $readmemh, $readmemb,
// and the Lattice and Gowin files, which put a header before such a list.

func writeMemh(e *encoder) error { return e.list(hexDigit, "", "\n", "\n") }
func writeMemb(e *encoder) error { return e.list(binDigit, "", "\n", "\n") }

func readMemh(d *decoder) error { return readVerilog(d, 16) }
func readMemb(d *decoder) error { return readVerilog(d, 2) }

func readVerilog(d *decoder, radix int) (err error) {
	d.scan(syntax{marks: "@", comments: []string{"//"}, blockMarks: cBlock})
	for err == nil && !d.atEnd() {
		if d.accept("@") {
			d.addr, err = d.addressToken(16)
		} else {
			err = d.storeToken(radix)
		}
	}
	return err
}

func writeLattice(e *encoder) error {
	e.printf("#Format=Hex\n#Depth=%d\n#Width=%d\n#AddrRadix=3\n#DataRadix=3\n#Data\n", e.depth, e.width)
	return writeMemh(e)
}

func writeGowin(e *encoder) error {
	e.printf("#File_format=Hex\n#Address_depth=%d\n#Data_width=%d\n", e.depth, e.width)
	return writeMemh(e)
}

// readHeaded reads Lattice and Gowin files, which differ only in their keys.
func readHeaded(d *decoder) (err error) {
	d.scan(syntax{marks: "#:", comments: []string{"//"}})
	radix, started := 0, false
	for err == nil && !d.atEnd() {
		switch {
		case d.is("#"):
			if line := d.restOfLine(); !started {
				err = headerLine(d, line, &radix)
			}
			d.next()
		case radix == 0:
			err = d.unexpected("a header line such as #Format=Hex or #File_format=Hex")
		case d.followedBy(":"):
			d.addr, err = d.addressToken(16)
			d.accept(":")
		default:
			started = true
			err = d.storeToken(radix)
		}
	}
	return err
}

// headerLine checks one "key=value" line. Any other line is a comment.
func headerLine(d *decoder, line string, radix *int) error {
	line, _, _ = strings.Cut(strings.ToLower(line), "//")
	key, value, _ := strings.Cut(line, "=")
	value = strings.TrimSpace(value)
	switch strings.TrimSpace(key) {
	case "format", "file_format":
		if *radix = map[string]int{"hex": 16, "addrhex": 16, "bin": 2}[value]; *radix == 0 {
			return d.errorf("unknown format %.40q; use Hex, AddrHex or Bin", value)
		}
	case "depth", "address_depth":
		return d.declared("depth", value, d.depth)
	case "width", "data_width":
		return d.declared("width", value, d.width)
	}
	return nil
}
