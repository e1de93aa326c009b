package memfile

import (
	"bytes"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strconv"
)

// A decoder carries one file into one memory. Formats parse a value into word
// and then store it.
type decoder struct {
	shape
	*scanner // nil for a binary file
	in       io.Reader
	visit    func(addr int, word []uint64) error
	anyDepth bool // the depth is only a limit, until the file states one
	word     []uint64
	addr     int // where store puts the next word
	given    addressSet
	filled   int // words written by fill
}

func (d *decoder) run(c codec) error {
	d.word = make([]uint64, d.limbs())
	err := c.read(d)
	if d.scanner != nil && d.err != nil {
		return d.errorf("%w", d.err) // the cause of whatever the parser made of the early end
	}
	return err
}

// adoptDepth takes the depth that the file states, if there is none yet.
func (d *decoder) adoptDepth(depth int) {
	if d.anyDepth && depth > 0 && depth <= d.depth {
		d.depth, d.anyDepth = depth, false
	}
}

func (d *decoder) errorf(format string, args ...any) error {
	e := &Error{Address: d.addr, Err: fmt.Errorf(format, args...)}
	if d.scanner != nil {
		e.Line = d.tokenLine
	}
	return e
}

// unexpected reports that the current token is not the one wanted.
func (d *decoder) unexpected(want string) error {
	if d.atEnd() {
		return d.errorf("the file ends where %s should follow; it may be truncated", want)
	}
	return d.errorf("found %.40q where %s should be", d.token, want)
}

// expect steps over the given tokens.
func (d *decoder) expect(tokens ...string) error {
	for _, t := range tokens {
		if !d.accept(t) {
			return d.unexpected(strconv.Quote(t))
		}
	}
	return nil
}

// expectEnd checks that only comments follow the data.
func (d *decoder) expectEnd() error {
	if !d.atEnd() {
		return d.errorf("found %.40q after the end of the data", d.token)
	}
	return nil
}

// store puts word at the current address and moves to the next.
func (d *decoder) store() error {
	if d.addr >= d.depth {
		return d.errorf("the memory has only %d words", d.depth)
	}
	if n := bitLen(d.word); n > d.width {
		return d.errorf("the value needs %d bits, and a word has %d", n, d.width)
	}
	if err := d.visit(d.addr, d.word); err != nil {
		return d.errorf("%w", err)
	}
	d.given.add(d.addr)
	d.addr++
	return nil
}

// storeToken stores the current token as an unsigned number and steps over it.
func (d *decoder) storeToken(radix int) error {
	if err := d.parse(d.token, radix); err != nil {
		return err
	}
	err := d.store()
	d.next()
	return err
}

// maxOverwrites bounds how often ranges may cover the memory, so that a short
// file cannot take a long time.
const maxOverwrites = 16

// fill repeats a pattern of words, given limb after limb, from address first to last.
func (d *decoder) fill(first, last int, pattern []uint64) error {
	if last < first {
		return d.errorf("the range from %d to %d is empty", first, last)
	}
	if d.filled += last - first + 1; int64(d.filled) > maxOverwrites*int64(d.depth) {
		return d.errorf("ranges cover the memory more than %d times", maxOverwrites)
	}
	d.addr = first
	for at := 0; d.addr <= last; at = (at + len(d.word)) % len(pattern) {
		copy(d.word, pattern[at:])
		if err := d.store(); err != nil {
			return err
		}
	}
	return nil
}

// address parses text as an address inside the memory.
func (d *decoder) address(text []byte, radix int) (int, error) {
	if len(text) == 0 {
		return 0, d.unexpected("an address")
	}
	n, err := strconv.ParseUint(string(bytes.ReplaceAll(text, []byte("_"), nil)), radix, 63)
	if err != nil {
		return 0, d.errorf("%.40q is not an address in base %d", text, radix)
	}
	if n >= uint64(d.depth) {
		return 0, d.errorf("address %d is outside the memory's %d words", n, d.depth)
	}
	return int(n), nil
}

// addressToken parses the current token as an address and steps over it.
func (d *decoder) addressToken(radix int) (int, error) {
	addr, err := d.address(d.token, radix)
	if err == nil {
		d.next()
	}
	return addr, err
}

// declared checks a width or depth that the file states in decimal.
func (d *decoder) declared(what, text string, want int) error {
	n, err := strconv.Atoi(text)
	if what == "depth" {
		d.adoptDepth(n)
		want = d.depth
	}
	if err != nil || n != want {
		return d.errorf("the file gives a %s of %.40q, and the memory's is %d", what, text, want)
	}
	return nil
}

// digitValue maps a character to its value as a digit, or to 0xff.
var digitValue = func() (table [256]uint8) {
	for c := range table {
		table[c] = 0xff
		if v, err := strconv.ParseUint(string(rune(c)), 16, 8); err == nil {
			table[c] = uint8(v)
		}
	}
	return table
}()

// parse sets word to an unsigned number, whose digits underscores may separate.
func (d *decoder) parse(text []byte, radix int) error {
	if len(text) == 0 {
		return d.unexpected("a value")
	}
	clear(d.word)
	used := 1 // limbs that may be non-zero
	for i, c := range text {
		carry := uint64(digitValue[c])
		if carry >= uint64(radix) {
			if c == '_' && i > 0 {
				continue
			}
			return d.errorf("%.40q is not a number in base %d%s", text, radix, hint(text))
		}
		for j, limb := range d.word[:used] {
			hi, lo := bits.Mul64(limb, uint64(radix))
			d.word[j], carry = bits.Add64(lo, carry, 0)
			carry += hi
		}
		if carry != 0 {
			if used == len(d.word) {
				return d.errorf("%.40q needs more than the %d bits of a word", text, d.width)
			}
			d.word[used] = carry
			used++
		}
	}
	return nil
}

// hint names the remedy for the usual ways in which a value goes wrong.
func hint(text []byte) string {
	switch text = bytes.ToLower(text); {
	case bytes.HasPrefix(text, []byte("0x")):
		return "; remove the 0x, which tools read in different ways"
	case text[0] == '-':
		return "; write negative values in two's complement"
	case text[0] == '#':
		return "; a # header belongs to the lattice and gowin formats"
	case text[0] == ':':
		return "; a line that starts with a colon belongs to the ihex formats"
	case len(bytes.Trim(text, "0123456789abcdefxz_")) == 0 && bytes.ContainsAny(text, "xz"):
		return "; give every bit a known value"
	}
	return ""
}

// signedToken sets word from the current token, which may follow a minus sign,
// and steps over it. value parses the token's magnitude.
func (d *decoder) signedToken(value func(text []byte) error) error {
	negative := d.accept("-")
	if err := value(d.token); err != nil {
		return err
	}
	if negative && bitLen(d.word) > 0 {
		if err := d.negate(); err != nil {
			return err
		}
	}
	if n := bitLen(d.word); n > d.width { // store would say so too, but a line later
		return d.errorf("the value needs %d bits, and a word has %d", n, d.width)
	}
	d.next()
	return nil
}

// negate replaces word, which is not zero, by its two's complement.
func (d *decoder) negate() error {
	borrow := uint64(1)
	for i := range d.word {
		d.word[i], borrow = bits.Sub64(d.word[i], 0, borrow)
	}
	if n := bitLen(d.word) + 1; n > d.width {
		return d.errorf("the negative value needs %d bits, and a word has %d", n, d.width)
	}
	for i := range d.word {
		d.word[i] = ^d.word[i]
	}
	d.word[len(d.word)-1] &= ^uint64(0) >> (-d.width & 63)
	return nil
}

func bitLen(word []uint64) int {
	for i, limb := range slices.Backward(word) {
		if limb != 0 {
			return 64*i + bits.Len64(limb)
		}
	}
	return 0
}

// An addressSet takes no room while addresses arrive in order.
type addressSet struct {
	prefix int            // every address below it is in the set
	others map[int]uint64 // bitmap of the rest, by address/64
}

func (s *addressSet) has(addr int) bool {
	return addr < s.prefix || len(s.others) > 0 && s.others[addr>>6]>>(addr&63)&1 != 0
}

func (s *addressSet) add(addr int) {
	switch {
	case addr == s.prefix:
		s.prefix++
	case addr > s.prefix:
		if s.others == nil {
			s.others = map[int]uint64{}
		}
		s.others[addr>>6] |= 1 << (addr & 63)
	}
}

func (s *addressSet) firstMissing() int {
	for s.has(s.prefix) {
		s.prefix++
	}
	return s.prefix
}
