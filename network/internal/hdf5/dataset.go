package hdf5

import (
	"errors"
	"fmt"
	"math"
)

const maxRank = 32

// A Dataset is an array whose header has been read.
type Dataset struct {
	Shape []int // empty for a scalar

	file    *file
	count   int // of elements
	element datatype
	header  header
}

func (f *file) dataset(h header) (*Dataset, error) {
	if h[msgExternal] != nil {
		return nil, unsupported("data in another file", rewrite)
	}
	d := &Dataset{file: f, header: h}
	var err error
	if d.element, err = parseDatatype(h[msgDatatype]); err != nil {
		return nil, err
	}
	return d, d.parseShape(h[msgDataspace])
}

// parseShape reads a message with its version @0, the rank @1 and the sizes from @8.
func (d *Dataset) parseShape(b []byte) error {
	switch {
	case len(b) > 0 && b[0] == 2:
		return unsupported("a null or new-style dataspace", rewrite)
	case len(b) < 8 || b[0] != 1 || b[1] > maxRank || len(b) < 8+8*int(b[1]):
		return damaged("an array has no shape")
	}
	d.count = 1
	for axis := range int(b[1]) {
		n := le.Uint64(b[8+8*axis:])
		if n > math.MaxInt32 || n*uint64(d.count) > math.MaxInt32 {
			return fmt.Errorf("the array claims more than %d values, which is the most that spikefit reads", math.MaxInt32)
		}
		d.Shape = append(d.Shape, int(n))
		d.count *= int(n)
	}
	return nil
}

// IsText reports whether the elements are strings, and not numbers.
func (d *Dataset) IsText() bool { return d.element.class == classVariable }

// Floats returns the numbers, with the last index varying fastest.
func (d *Dataset) Floats() ([]float64, error) {
	if d.IsText() {
		return nil, errors.New("the array holds text, not numbers")
	}
	return decode(d, func(element []byte) (float64, error) { return d.element.number(element), nil })
}

// Strings returns the strings, with the last index varying fastest. An empty array
// may be of any type, since h5py stores an empty list as floats.
func (d *Dataset) Strings() ([]string, error) {
	if !d.IsText() && d.count > 0 {
		return nil, errors.New("the array holds numbers, not text")
	}
	return decode(d, d.file.text)
}

func decode[T any](d *Dataset, value func(element []byte) (T, error)) ([]T, error) {
	if d.count == 0 {
		return nil, nil
	}
	raw, err := d.bytes()
	if err != nil {
		return nil, err
	}
	size := d.element.size
	if err := d.file.reserve(float64(d.count) * float64(max(size, 8))); err != nil {
		return nil, err
	}
	values := make([]T, d.count)
	for i := range values {
		if values[i], err = value(raw[i*size:][:size]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

var errUnwritten = errors.New("some of the array's values were never written; write the file again")

// bytes returns the elements as they are stored. The layout's message has its
// version @0 and its class @1. A contiguous one goes on with an address and a size.
func (d *Dataset) bytes() ([]byte, error) {
	const compact, contiguous, chunked = 0, 1, 2
	b, size := d.header[msgLayout], uint64(d.count)*uint64(d.element.size)
	switch {
	case len(b) < 2:
		return nil, damaged("an array has no layout")
	case b[0] != 3:
		return nil, unsupported(fmt.Sprintf("a layout of version %d", b[0]), rewrite)
	case b[1] == compact:
		return nil, unsupported("the compact layout", rewrite)
	case b[1] == chunked:
		return d.readChunks(b)
	case b[1] != contiguous || len(b) < 18 || le.Uint64(b[10:]) != size:
		return nil, damaged("an array's layout does not match its shape")
	case le.Uint64(b[2:]) == undefined:
		return nil, errUnwritten
	}
	return d.file.read(le.Uint64(b[2:]), size)
}
