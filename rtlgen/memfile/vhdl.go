package memfile

import (
	"bytes"
	"slices"
	"strconv"
)

// writeVHDL writes binary strings, the only literals that have any width in VHDL-93.
func writeVHDL(e *encoder) error {
	e.printf("library ieee;\nuse ieee.std_logic_1164.all;\n\npackage %s_pkg is\n", e.name)
	e.printf("  type %s_t is array (0 to %d) of std_logic_vector(%d downto 0);\n", e.name, e.depth-1, e.width-1)
	e.printf("  constant %s_init : %[1]s_t := (\n", e.name)
	before := `    "`
	if e.depth == 1 {
		before = `    0 => "` // one positional element would not be an aggregate
	}
	err := e.list(binDigit, before, "\",\n", "\"\n")
	e.text("  );\nend package;\n")
	return err
}

// A vhdlReader reads the aggregate that initialises an array.
type vhdlReader struct {
	*decoder
	descending bool // the array's range runs "downto"
	position   int  // positional elements so far
}

// readVHDL reads the first aggregate after the first array type or, if the type
// is declared elsewhere, the first aggregate of a constant.
func readVHDL(d *decoder) error {
	d.scan(syntax{marks: ":=>(),;-'&|", comments: []string{"--"}, blockMarks: cBlock, quotedWords: true})
	v := vhdlReader{decoder: d}
	var inRange, isVector, isTable bool
	var bounds []string // the tokens of the array's range
	for !d.atEnd() {
		if inRange && len(bounds) < 8 {
			bounds = append(bounds, string(d.token))
		}
		switch {
		case d.is("array"):
			inRange, isTable, v.descending, bounds = true, true, false, nil
		case d.is("of"):
			inRange = false
		case d.is("downto") && inRange:
			v.descending = true
		case d.is("constant"):
			isTable = true
		case d.is("std_logic_vector"), d.is("unsigned"), d.is("signed"):
			isVector = true // this declaration is of one word
		case d.is(";"):
			isVector = false
		case d.accept(":"):
			if d.accept("=") && isTable && !isVector && v.opensAggregate() {
				d.adoptDepth(vhdlDepth(bounds))
				return v.aggregate()
			}
			continue
		}
		d.next()
	}
	return d.unexpected("an array constant")
}

// vhdlDepth returns the words in a range such as "( 0 to 63 ) of", or 0 for any other.
func vhdlDepth(bounds []string) int {
	if len(bounds) != 6 || !slices.Contains(bounds, "0") {
		return 0
	}
	a, errA := strconv.Atoi(bounds[1])
	b, errB := strconv.Atoi(bounds[3])
	if errA != nil || errB != nil {
		return 0
	}
	return a + b + 1
}

// opensAggregate steps over "(" or "type'(".
func (v *vhdlReader) opensAggregate() bool {
	if v.followedBy("'") {
		v.next()
		v.next()
	}
	return v.accept("(")
}

func (v *vhdlReader) aggregate() error {
	for {
		if err := v.element(); err != nil {
			return err
		}
		if v.accept(")") {
			return v.expect(";")
		}
		if err := v.expect(","); err != nil {
			return err
		}
	}
}

// element reads "value", "A => value", "A to B => value" or "others => value".
func (v *vhdlReader) element() error {
	if v.accept("others") {
		return v.others()
	}
	if v.followedBy("=") || v.followedBy("to ") || v.followedBy("downto ") {
		return v.named()
	}
	if v.addr = v.position; v.descending && v.position < v.depth {
		v.addr = v.depth - 1 - v.position
	}
	v.position++
	if err := v.value(); err != nil {
		return err
	}
	return v.store()
}

func (v *vhdlReader) named() error {
	first, err := v.choice()
	if err != nil {
		return err
	}
	last := first
	if v.accept("to") {
		last, err = v.choice()
	} else if v.accept("downto") {
		first, err = v.choice()
	}
	if err != nil {
		return err
	}
	v.addr = first
	if err := v.expect("=", ">"); err != nil {
		return err
	}
	if err := v.value(); err != nil {
		return err
	}
	return v.fill(first, last, slices.Clone(v.word))
}

func (v *vhdlReader) choice() (int, error) {
	addr, err := v.address(vhdlInteger(v.token))
	v.next()
	return addr, err
}

// others fills the addresses not yet given. A value that is only a name, as
// srec_cat writes it, leaves them missing.
func (v *vhdlReader) others() error {
	if err := v.expect("=", ">"); err != nil {
		return err
	}
	if identifier.Match(v.token) && !v.followedBy("(") && !v.followedBy("'") {
		v.next()
		return nil
	}
	if v.anyDepth {
		return v.errorf(`"others" stands for an unknown number of words; write the array's range in plain numbers`)
	}
	if err := v.value(); err != nil {
		return err
	}
	for addr := v.given.firstMissing(); addr < v.depth; addr = v.given.firstMissing() {
		v.addr = addr
		if err := v.store(); err != nil {
			return err
		}
	}
	return nil
}

// conversions lists the functions that keep the bits of their first argument.
// The last is the subtype in srec_cat's files.
var conversions = []string{
	"std_logic_vector", "std_ulogic_vector", "unsigned", "signed", "to_unsigned", "to_signed",
	"conv_std_logic_vector", "to_stdlogicvector", "eprom_entry",
}

// value sets word from a literal, perhaps inside conversions such as to_unsigned(5, 8).
func (v *vhdlReader) value() error {
	depth := 0
	for slices.ContainsFunc(conversions, v.accept) {
		v.accept("'")
		if err := v.expect("("); err != nil {
			return err
		}
		depth++
	}
	if err := v.literal(); err != nil {
		return err
	}
	for range depth {
		if v.accept(",") {
			v.next() // the width
		}
		if err := v.expect(")"); err != nil {
			return err
		}
	}
	return nil
}

func (v *vhdlReader) literal() error {
	if !v.accept("(") {
		return v.signedToken(v.number)
	}
	if err := v.expect("others", "=", ">", "'"); err != nil {
		return err
	}
	if !v.is("0") && !v.is("1") {
		return v.unexpected("0 or 1")
	}
	if err := v.parse(bytes.Repeat(v.token, v.width), 2); err != nil {
		return err
	}
	v.next()
	return v.expect("'", ")")
}

var vhdlRadixes = map[string]int{"": 2, "b": 2, "o": 8, "d": 10, "x": 16, "ub": 2, "uo": 8, "ux": 16}

// number parses an integer, a string of bits, or a bit-string literal such as 10x"3FF".
func (v *vhdlReader) number(text []byte) error {
	prefix, rest, quoted := bytes.Cut(text, []byte(`"`))
	if !quoted {
		return v.parse(vhdlInteger(text))
	}
	radix := vhdlRadixes[string(bytes.ToLower(bytes.TrimLeft(prefix, "0123456789")))]
	digits, closed := bytes.CutSuffix(rest, []byte(`"`))
	if radix == 0 || !closed {
		return v.errorf("%.40q is not a whole, unsigned bit string", text)
	}
	return v.parse(digits, radix)
}

// vhdlInteger splits 255 or 16#FF# into digits and their radix.
func vhdlInteger(text []byte) (digits []byte, radix int) {
	base, rest, _ := bytes.Cut(text, []byte("#"))
	digits, closed := bytes.CutSuffix(rest, []byte("#"))
	if radix := map[string]int{"2": 2, "8": 8, "10": 10, "16": 16}[string(base)]; closed && radix != 0 {
		return digits, radix
	}
	return text, 10
}
