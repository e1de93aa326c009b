package matrix

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/x448/float16"
)

// The limits on an array.
const (
	maxHeader   = 1 << 16
	maxElements = 1 << 36
)

// An array is a .npy stream whose header has been read.
type array struct {
	data    io.Reader
	descr   string // NumPy's name of the element type, such as "<f8"
	size    int    // bytes in an element
	fortran bool   // the first index varies fastest
	shape   []int64
	count   int64
}

var (
	descrField   = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=][a-zA-Z])(\d{0,3})['"]`)
	fortranField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)

	errCutShort = errors.New("the data ends early; the file was cut short")
)

func readFull(r io.Reader, buf []byte) error {
	_, err := io.ReadFull(r, buf)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

// newArray reads the header of a .npy stream. The header is a Python literal,
// which is matched as text and never evaluated.
func newArray(r io.Reader) (*array, error) {
	var start [12]byte
	if readFull(r, start[:10]) != nil || string(start[:6]) != "\x93NUMPY" {
		return nil, errors.New("not a NumPy array; save it with numpy.save, numpy.savez or scipy.sparse.save_npz")
	}
	if version := start[6]; version == 2 || version == 3 {
		if err := readFull(r, start[10:]); err != nil {
			return nil, err
		}
	} else if version != 1 {
		return nil, fmt.Errorf("version %d of the .npy format is unknown", version)
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > maxHeader {
		return nil, fmt.Errorf("the header is longer than the limit of %d bytes", maxHeader)
	}
	header := make([]byte, length)
	if err := readFull(r, header); err != nil {
		return nil, err
	}
	descr, fortran, shape := descrField.FindSubmatch(header), fortranField.FindSubmatch(header), shapeField.FindSubmatch(header)
	if descr == nil || fortran == nil || shape == nil {
		return nil, errors.New("the header describes no plain array; save one of numbers, without named fields")
	}
	a := &array{data: r, descr: string(descr[1]) + string(descr[2]), fortran: fortran[1][0] == 'T', count: 1}
	a.size, _ = strconv.Atoi(string(descr[2])) // objects have no size
	for _, text := range strings.FieldsFunc(string(shape[1]), func(c rune) bool { return c < '0' || c > '9' }) {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil || float64(n)*float64(max(a.count, 1)) > maxElements {
			return nil, fmt.Errorf("the shape exceeds the limit of %d elements; save a sparse matrix", int64(maxElements))
		}
		a.shape, a.count = append(a.shape, n), a.count*n
	}
	return a, nil
}

// decoder returns the function that reads one element as a number.
func (a *array) decoder() (func([]byte) float64, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if a.descr[0] == '>' {
		order = binary.BigEndian
	}
	decode := map[string]func([]byte) float64{
		"f2": func(b []byte) float64 { return float64(float16.Frombits(order.Uint16(b)).Float32()) },
		"f4": func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) },
		"f8": func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) },
		"b1": func(b []byte) float64 { return float64(min(b[0], 1)) },
		"i1": func(b []byte) float64 { return float64(int8(b[0])) },
		"i2": func(b []byte) float64 { return float64(int16(order.Uint16(b))) },
		"i4": func(b []byte) float64 { return float64(int32(order.Uint32(b))) },
		"i8": func(b []byte) float64 { return float64(int64(order.Uint64(b))) },
		"u1": func(b []byte) float64 { return float64(b[0]) },
		"u2": func(b []byte) float64 { return float64(order.Uint16(b)) },
		"u4": func(b []byte) float64 { return float64(order.Uint32(b)) },
		"u8": func(b []byte) float64 { return float64(order.Uint64(b)) },
	}[a.descr[1:]]
	switch {
	case a.descr[1] == 'O':
		return nil, errors.New("the array holds pickled Python objects; save an array of numbers, or a sparse matrix with scipy.sparse.save_npz")
	case decode == nil:
		return nil, fmt.Errorf("elements of type %q are not real numbers that spikefit reads; convert with astype(float)", a.descr)
	}
	return decode, nil
}

// each visits the elements in the order stored. It allocates nothing by the
// header's word, so a false shape costs no memory.
func (a *array) each(visit func(i int64, x float64) error) error {
	decode, err := a.decoder()
	if err != nil {
		return err
	}
	const chunk = 1 << 13
	buf := make([]byte, min(a.count, chunk)*int64(a.size))
	for i := int64(0); i < a.count; {
		part := buf[:min(a.count-i, chunk)*int64(a.size)]
		if err := readFull(a.data, part); err != nil {
			return err
		}
		for ; len(part) > 0; part, i = part[a.size:], i+1 {
			if err := visit(i, decode(part)); err != nil {
				return err
			}
		}
	}
	// Reading on to the end makes an archive compare its checksum.
	switch n, err := io.CopyN(io.Discard, a.data, 1); {
	case n > 0:
		return errors.New("more data follows the array; save one array in a file")
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}

// text reads an array that holds one short ASCII string.
func (a *array) text() (string, error) {
	size := map[byte]int{'S': 1, 'U': 4}[a.descr[1]] * a.size
	buf := make([]byte, size)
	err := readFull(a.data, buf)
	return strings.ReplaceAll(string(buf), "\x00", ""), err
}
