package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/x448/float16"
)

// A Field is one value in an element.
type Field struct {
	Name         string
	kind         byte // NumPy's letter, such as 'f'
	order        binary.ByteOrder
	offset, size int // in bytes
}

// newField takes a type such as "<f" with its size, which for "<U" counts characters.
func newField(name, descr string, size, offset int) Field {
	f := Field{Name: name, kind: descr[1], order: binary.LittleEndian, offset: offset, size: size}
	if descr[0] == '>' {
		f.order = binary.BigEndian
	}
	if f.kind == 'U' {
		f.size *= 4
	}
	return f
}

// bits returns the value of a field of up to 8 bytes.
func (f *Field) bits(element []byte) uint64 {
	switch b := element[f.offset:]; f.size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(f.order.Uint16(b))
	case 4:
		return uint64(f.order.Uint32(b))
	default:
		return f.order.Uint64(b)
	}
}

func (f *Field) signed(element []byte) int64 {
	spare := 64 - 8*f.size
	return int64(f.bits(element)<<spare) >> spare
}

// number returns the function that reads the field from an element.
func (f *Field) number() (func(element []byte) float64, error) {
	switch {
	case f.kind == 'O':
		return nil, errors.New("the array holds pickled Python objects; save an array of numbers or of str, or a sparse matrix with scipy.sparse.save_npz")
	case !slices.Contains([]int{1, 2, 4, 8}, f.size):
	case f.kind == 'f' && f.size == 2:
		return func(e []byte) float64 { return float64(float16.Frombits(uint16(f.bits(e))).Float32()) }, nil
	case f.kind == 'f' && f.size == 4:
		return func(e []byte) float64 { return float64(math.Float32frombits(uint32(f.bits(e)))) }, nil
	case f.kind == 'f' && f.size == 8:
		return func(e []byte) float64 { return math.Float64frombits(f.bits(e)) }, nil
	case f.kind == 'b':
		return func(e []byte) float64 { return float64(min(f.bits(e), 1)) }, nil
	case f.kind == 'i':
		return func(e []byte) float64 { return float64(f.signed(e)) }, nil
	case f.kind == 'u':
		return func(e []byte) float64 { return float64(f.bits(e)) }, nil
	}
	return nil, fmt.Errorf("elements of type \"%c%d\" are not real numbers that spikefit reads; convert with astype(float)", f.kind, f.size)
}

// Formatter returns the function that appends the field of an element to dst as
// text, with every digit.
func (f *Field) Formatter() (func(dst, element []byte) []byte, error) {
	number, err := f.number()
	switch {
	case f.kind == 'S' && f.size > 0:
		return func(dst, e []byte) []byte { return append(dst, bytes.Trim(e[f.offset:][:f.size], "\x00 ")...) }, nil
	case f.kind == 'U' && f.size > 0:
		return f.appendUnicode, nil
	case err != nil:
		return nil, err
	case f.kind == 'i':
		return func(dst, e []byte) []byte { return strconv.AppendInt(dst, f.signed(e), 10) }, nil
	case f.kind == 'u':
		return func(dst, e []byte) []byte { return strconv.AppendUint(dst, f.bits(e), 10) }, nil
	}
	return func(dst, e []byte) []byte {
		x := number(e)
		if x == math.Trunc(x) && x > 0 && x < 1<<53 {
			return strconv.AppendInt(dst, int64(x), 10)
		}
		return strconv.AppendFloat(dst, x, 'g', -1, 64)
	}, nil
}

func (f *Field) appendUnicode(dst, element []byte) []byte {
	start := len(dst)
	for char := range slices.Chunk(element[f.offset:][:f.size], 4) {
		dst = utf8.AppendRune(dst, rune(f.order.Uint32(char)))
	}
	return append(dst[:start], bytes.Trim(dst[start:], "\x00 ")...)
}
