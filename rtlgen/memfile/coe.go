package memfile

import "strings"

func writeCOE(e *encoder) error {
	e.text("memory_initialization_radix=16;\nmemory_initialization_vector=\n")
	return e.list(hexDigit, "", ",\n", ";\n")
}

// readCOE reads the files of memory cores, and those of filter cores, whose
// keys are radix and coefdata.
func readCOE(d *decoder) error {
	d.scan(syntax{marks: "=,;-"})
	radix := 0
	for {
		skipCOEComments(d)
		if d.atEnd() {
			return d.unexpected("memory_initialization_vector")
		}
		key := strings.ToLower(string(d.token))
		d.next()
		if err := d.expect("="); err != nil {
			return err
		}
		switch key {
		case "memory_initialization_vector", "coefdata":
			if radix == 0 {
				return d.errorf("memory_initialization_radix must come before the vector")
			}
			return readCOEVector(d, radix)
		case "memory_initialization_radix", "radix":
			if radix = map[string]int{"2": 2, "10": 10, "16": 16}[string(d.token)]; radix == 0 {
				return d.unexpected("a radix of 2, 10 or 16")
			}
		}
		for !d.atEnd() && !d.is(";") {
			d.next()
		}
		if d.followedBy("memory_initialization_") || d.followedBy("coefdata") {
			d.next() // a second statement on the line, not a comment
		}
	}
}

// skipCOEComments steps over semicolons, each with the rest of its line.
func skipCOEComments(d *decoder) {
	for d.is(";") {
		d.restOfLine()
		d.next()
	}
}

func readCOEVector(d *decoder, radix int) error {
	value := func(text []byte) error { return d.parse(text, radix) }
	for !d.is(";") {
		if d.atEnd() && (d.addr == d.depth || d.anyDepth && d.addr > 0) && d.line > d.tokenLine {
			return nil // no semicolon, but the last word is surely whole
		}
		if err := d.signedToken(value); err != nil {
			return err
		}
		if d.atEnd() && d.line == d.tokenLine {
			return d.unexpected(`";"`)
		}
		if err := d.store(); err != nil {
			return err
		}
		d.accept(",")
	}
	skipCOEComments(d)
	return d.expectEnd()
}
