package memfile

import (
	"strconv"
	"strings"
)

func writeMIF(e *encoder) error {
	e.printf("DEPTH = %d;\nWIDTH = %d;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n", e.depth, e.width)
	err := e.each(func(addr int, word []uint64) {
		e.buf = strconv.AppendInt(e.buf, int64(addr), 16)
		e.text(" : ")
		e.digits(word, e.width, hexDigit)
		e.text(";\n")
	})
	e.text("END;\n")
	return err
}

var mifRadixes = map[string]int{"BIN": 2, "OCT": 8, "DEC": 10, "UNS": 10, "HEX": 16}

// A mifReader reads a Quartus file.
type mifReader struct {
	*decoder
	addressRadix, dataRadix int
}

func readMIF(d *decoder) error {
	d.scan(syntax{marks: "=;:[].-,", comments: []string{"--"}, blockMarks: [2]string{"%", "%"}})
	m := mifReader{d, 16, 16}
	for !d.accept("CONTENT") {
		if err := m.setting(); err != nil {
			return err
		}
	}
	if err := d.expect("BEGIN"); err != nil {
		return err
	}
	for !d.accept("END") {
		if err := m.entry(); err != nil {
			return err
		}
	}
	d.accept(";")
	return d.expectEnd()
}

// setting reads "KEY = VALUE;".
func (m *mifReader) setting() error {
	key := strings.ToUpper(string(m.token))
	radix := map[string]*int{"ADDRESS_RADIX": &m.addressRadix, "DATA_RADIX": &m.dataRadix}[key]
	size := map[string]int{"DEPTH": m.depth, "WIDTH": m.width}[key]
	if radix == nil && size == 0 {
		if len(key) > 0 && strings.Trim(key, "01") == "" {
			return m.errorf("this is a Xilinx .mif of bare binary lines; read it as memb")
		}
		return m.unexpected("DEPTH, WIDTH, ADDRESS_RADIX, DATA_RADIX or CONTENT")
	}
	m.next()
	if err := m.expect("="); err != nil {
		return err
	}
	value := strings.ToUpper(string(m.token))
	if radix == nil {
		if err := m.declared(strings.ToLower(key), value, size); err != nil {
			return err
		}
	} else if *radix = mifRadixes[value]; *radix == 0 {
		return m.unexpected("BIN, OCT, DEC, UNS or HEX")
	}
	m.next()
	return m.expect(";")
}

// entry reads "A : D0 D1;", which fills successive addresses, or a range.
func (m *mifReader) entry() (err error) {
	if m.accept("[") {
		return m.rangeEntry()
	}
	addr, err := m.addressToken(m.addressRadix)
	if err != nil {
		return err
	}
	m.addr = addr
	return m.values(m.store)
}

// rangeEntry reads the rest of "[A..B] : D0 D1;", which repeats its values.
func (m *mifReader) rangeEntry() error {
	first, err := m.addressToken(m.addressRadix)
	if err != nil {
		return err
	}
	if err := m.expect(".", "."); err != nil {
		return err
	}
	last, err := m.addressToken(m.addressRadix)
	if err != nil {
		return err
	}
	if err := m.expect("]"); err != nil {
		return err
	}
	var pattern []uint64
	err = m.values(func() error {
		if len(pattern)/len(m.word) > max(last-first, 0) {
			return m.errorf("the range from %d to %d has more values than addresses", first, last)
		}
		pattern = append(pattern, m.word...)
		return nil
	})
	if err != nil {
		return err
	}
	return m.fill(first, last, pattern)
}

// values reads ": D0 D1;" and calls use with each value in word.
func (m *mifReader) values(use func() error) error {
	if err := m.expect(":"); err != nil {
		return err
	}
	for {
		if err := m.signedToken(func(text []byte) error { return m.parse(text, m.dataRadix) }); err != nil {
			return err
		}
		if m.atEnd() {
			return m.unexpected(`";"`)
		}
		if err := use(); err != nil {
			return err
		}
		if m.accept(","); m.accept(";") {
			return nil
		}
	}
}
