package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// The limits on an array.
const (
	maxHeader   = 1 << 16
	maxElements = 1 << 36
)

// An Array is a .npy stream whose header has been read.
type Array struct {
	Name    string
	Shape   []int64
	Count   int64   // of elements
	Fortran bool    // the first index varies fastest
	Fields  []Field // of an element; a plain array has one, without a name

	size  int   // bytes in an element
	start int64 // of the data
	open  func() (io.Reader, error)
}

const typeSyntax = `['"]([<>|=][a-zA-Z])(\d{0,4})['"]`

var (
	plainDescr   = regexp.MustCompile(`['"]descr['"]\s*:\s*()` + typeSyntax)
	recordDescr  = regexp.MustCompile(`['"]descr['"]\s*:\s*\[((?:` + recordField.String() + `[,\s]*)+)\]`)
	recordField  = regexp.MustCompile(`\(\s*['"]([^'"]*)['"]\s*,\s*` + typeSyntax + `\s*\)`)
	fortranField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)

	errCutShort = errors.New("the data ends early; the file was cut short")
)

func cutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

func readFull(r io.Reader, buf []byte) error {
	_, err := io.ReadFull(r, buf)
	return cutShort(err)
}

func newArray(name string, open func() (io.Reader, error)) (*Array, error) {
	r, err := open()
	if err != nil {
		return nil, err
	}
	a := &Array{Name: name, Count: 1, start: 10, open: open}
	var start [12]byte
	if err := readFull(r, start[:10]); err != nil {
		return nil, err
	}
	switch version := start[6]; {
	case string(start[:6]) != "\x93NUMPY":
		return nil, errors.New("not a NumPy array; save it with numpy.save, numpy.savez or scipy.sparse.save_npz")
	case version == 2 || version == 3:
		a.start, err = 12, readFull(r, start[10:])
	case version != 1:
		err = fmt.Errorf("version %d of the .npy format is unknown", version)
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if err != nil {
		return nil, err
	} else if length > maxHeader {
		return nil, fmt.Errorf("the header is longer than the limit of %d bytes", maxHeader)
	}
	header := make([]byte, length)
	if err := readFull(r, header); err != nil {
		return nil, err
	}
	a.start += int64(length)
	return a, a.parseHeader(string(header))
}

// parseHeader reads a Python literal, which is matched as text and never evaluated.
func (a *Array) parseHeader(header string) error {
	fields := plainDescr.FindAllStringSubmatch(header, 1)
	if record := recordDescr.FindStringSubmatch(header); record != nil {
		fields = recordField.FindAllStringSubmatch(record[1], -1)
	}
	fortran, shape := fortranField.FindStringSubmatch(header), shapeField.FindStringSubmatch(header)
	if fields == nil || fortran == nil || shape == nil {
		return errors.New("the header describes no array of numbers, words or flat records; convert it with astype(float)")
	}
	for _, m := range fields {
		size, _ := strconv.Atoi(m[3]) // objects have no size
		f := newField(m[1], m[2], size, a.size)
		if a.size += f.size; f.kind != 'V' || len(fields) == 1 { // others are padding
			a.Fields = append(a.Fields, f)
		}
	}
	if a.Fields == nil || a.size > maxHeader {
		return fmt.Errorf("an element has no fields, or more than the limit of %d bytes", maxHeader)
	}
	a.Fortran = fortran[1] == "True"
	for _, text := range strings.FieldsFunc(shape[1], func(c rune) bool { return c < '0' || c > '9' }) {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil || float64(n)*float64(max(a.Count, 1)) > maxElements {
			return fmt.Errorf("the shape exceeds the limit of %d elements; save a sparse matrix", int64(maxElements))
		}
		a.Shape, a.Count = append(a.Shape, n), a.Count*n
	}
	return nil
}

// Records reports whether the elements have named fields.
func (a *Array) Records() bool { return a.Fields[0].Name != "" }

// Dimensions returns the shape without its dimensions of one.
func (a *Array) Dimensions() (shape []int64) {
	for _, n := range a.Shape {
		if n != 1 {
			shape = append(shape, n)
		}
	}
	return shape
}

// A Cursor reads elements in the order stored. It allocates nothing by the
// header's word, so a false shape costs no memory.
type Cursor struct {
	data       io.Reader
	size       int
	left       int64 // elements that are not yet in buf
	store, buf []byte
}

// From returns a cursor at an element. Several may be in use at once.
func (a *Array) From(element int64) (*Cursor, error) {
	r, err := a.open()
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, r, a.start+element*int64(a.size)); err != nil {
		return nil, cutShort(err)
	}
	left := a.Count - element
	return &Cursor{data: r, size: a.size, left: left, store: make([]byte, min(left, int64(1<<16/max(a.size, 1)))*int64(a.size))}, nil
}

// Next returns the bytes of the next element, which are valid until the next call.
func (c *Cursor) Next() ([]byte, error) {
	if len(c.buf) == 0 && c.size > 0 {
		n := min(c.left, int64(len(c.store)/c.size))
		if c.buf, c.left = c.store[:n*int64(c.size)], c.left-n; n == 0 {
			return nil, errCutShort
		}
		if err := readFull(c.data, c.buf); err != nil {
			return nil, err
		}
	}
	element := c.buf[:c.size]
	c.buf = c.buf[c.size:]
	return element, nil
}

// End checks that nothing follows the array, if the cursor has read all of it.
// This also makes an archive compare its checksum.
func (c *Cursor) End() error {
	if c.left > 0 {
		return nil
	}
	switch n, err := io.CopyN(io.Discard, c.data, 1); {
	case n > 0:
		return errors.New("more data follows the array; save one array in a file")
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}

// Each visits the elements of an array of numbers, in the order stored.
func (a *Array) Each(visit func(i int64, x float64) error) error {
	if a.Records() {
		return errors.New("the array has named fields, so it is a table and no matrix")
	}
	decode, err := a.Fields[0].number()
	if err != nil {
		return err
	}
	c, err := a.From(0)
	if err != nil {
		return err
	}
	for i := range a.Count {
		element, err := c.Next()
		if err == nil {
			err = visit(i, decode(element))
		}
		if err != nil {
			return err
		}
	}
	return c.End()
}

// Word returns the first element as text.
func (a *Array) Word() (string, error) {
	format, err := a.Fields[0].Formatter()
	if err != nil {
		return "", err
	}
	c, err := a.From(0)
	if err != nil {
		return "", err
	}
	element, err := c.Next()
	if err != nil {
		return "", err
	}
	return string(format(nil, element)), nil
}
