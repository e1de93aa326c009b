package memfile

import (
	"bytes"
	"math/bits"
	"strings"
)

// writeC writes an array of the narrowest unsigned type that holds a word. A
// word of more than 64 bits is an array of limbs, least significant first.
func writeC(e *encoder) error {
	guard := strings.ToUpper(e.name) + "_INIT_H"
	e.printf("/* %d words of %d bits. */\n#ifndef %s\n#define %[3]s\n\n#include <stdint.h>\n\n", e.depth, e.width, guard)
	var err error
	if e.width <= 64 {
		e.printf("static const uint%d_t %s_init[%d] = {\n", max(8, 1<<bits.Len(uint(e.width-1))), e.name, e.depth)
		err = e.list(hexDigit, "  0x", "u,\n", "u\n")
	} else {
		e.printf("/* Each word's least significant limb comes first. */\n")
		e.printf("static const uint64_t %s_init[%d][%d] = {\n", e.name, e.depth, e.limbs())
		err = e.each(func(_ int, word []uint64) {
			before := "  {0x"
			for i := range word {
				e.text(before)
				e.digits(word[i:], min(64, e.width-64*i), hexDigit)
				before = "u, 0x"
			}
			e.text("u},\n")
		})
	}
	e.text("};\n\n#endif\n")
	return err
}

// readC reads the first initialiser in braces, whose elements must be integer
// literals or, for words wider than 64 bits, lists of them.
func readC(d *decoder) error {
	d.scan(syntax{marks: "={}[],;-()", comments: []string{"//", "#"}, blockMarks: cBlock, quotedWords: true})
	for !d.atEnd() {
		if !d.accept("=") {
			d.next()
		} else if d.accept("{") {
			return readCList(d, func() error { return readCElement(d) })
		}
	}
	return d.unexpected("an array's initialiser")
}

// readCList calls element for each item up to the closing brace.
func readCList(d *decoder, element func() error) error {
	for !d.accept("}") {
		if err := element(); err != nil {
			return err
		}
		if !d.accept(",") && !d.is("}") {
			return d.unexpected(`"," or "}"`)
		}
	}
	return nil
}

func readCElement(d *decoder) (err error) {
	if d.accept("[") {
		if d.addr, err = d.address(cLiteral(d.token)); err != nil {
			return err
		}
		d.next()
		if err := d.expect("]", "="); err != nil {
			return err
		}
	}
	if len(d.word) > 1 && d.accept("{") {
		err = readCLimbs(d)
	} else {
		err = d.signedToken(func(text []byte) error { return d.parse(cLiteral(text)) })
	}
	if err != nil {
		return err
	}
	if d.atEnd() {
		return d.unexpected(`"," or "}"`)
	}
	return d.store()
}

func readCLimbs(d *decoder) error {
	var limbs []uint64
	err := readCList(d, func() error {
		if err := d.parse(cLiteral(d.token)); err != nil {
			return err
		}
		if bitLen(d.word) > 64 || len(limbs) == len(d.word) {
			return d.errorf("a word is at most %d limbs of 64 bits", len(d.word))
		}
		limbs = append(limbs, d.word[0])
		d.next()
		return nil
	})
	clear(d.word)
	copy(d.word, limbs)
	return err
}

// cLiteral splits an integer literal into its digits and their radix.
func cLiteral(text []byte) (digits []byte, radix int) {
	text = bytes.TrimRight(text, "uUlL")
	switch {
	case len(text) < 2 || text[0] != '0':
		return text, 10
	case text[1]|0x20 == 'x':
		return text[2:], 16
	case text[1]|0x20 == 'b':
		return text[2:], 2
	}
	return text, 8
}
