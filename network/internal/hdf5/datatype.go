package hdf5

import (
	"math"

	"github.com/x448/float16"
)

// The classes of datatype that are read.
const (
	classInteger  = 0
	classFloat    = 1
	classEnum     = 8 // as h5py stores a boolean
	classVariable = 9
)

var otherClasses = map[byte]string{
	2: "times", 3: "strings of fixed length", 4: "bit fields", 5: "opaque values",
	6: "compound values, such as complex numbers", 7: "references", 10: "array types", 11: "complex numbers",
}

// ieee gives the bits of the exponent and of the mantissa for each size of float.
var ieee = map[int][2]byte{2: {5, 10}, 4: {8, 23}, 8: {11, 52}}

// A datatype says how an element is stored.
type datatype struct {
	class             byte
	size              int
	bigEndian, signed bool
}

// parseDatatype reads a message with the class @0, flags @1 and the size @4. A number
// has its first bit @8 and its count of bits @10; an enum has its base type @8.
func parseDatatype(b []byte) (datatype, error) {
	const remedy = "store numbers as float32 or float64, and text as Python's str"
	if len(b) >= 8 && b[0]&15 == classEnum {
		b = b[8:]
	}
	if len(b) < 8 {
		return datatype{}, damaged("an array has no type")
	}
	t := datatype{class: b[0] & 15, size: int(le.Uint32(b[4:])), bigEndian: b[1]&1 != 0, signed: b[1]&8 != 0}
	whole := len(b) >= 12 && le.Uint16(b[8:]) == 0 && int(le.Uint16(b[10:])) == 8*t.size
	switch t.class {
	case classInteger:
		if !whole || t.size < 1 || t.size > 8 {
			return t, unsupported("integers of an unusual width", remedy)
		}
	case classFloat:
		if want, ok := ieee[t.size]; !ok || !whole || len(b) < 16 || want != [2]byte{b[13], b[15]} {
			return t, unsupported("floats other than float16, float32 and float64", remedy)
		}
	case classVariable:
		if isString := b[1]&15 == 1; !isString || t.size != stringSize {
			return t, unsupported("ragged arrays", remedy)
		}
	default:
		if name, ok := otherClasses[t.class]; ok {
			return t, unsupported(name, remedy)
		}
		return t, damaged("an array has a type of class %d", t.class)
	}
	return t, nil
}

// number decodes an integer or a float.
func (t datatype) number(element []byte) float64 {
	var bits uint64
	for i, b := range element {
		if t.bigEndian {
			i = t.size - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	switch spare := 64 - 8*t.size; {
	case t.class == classInteger && t.signed:
		return float64(int64(bits<<spare) >> spare)
	case t.class == classInteger:
		return float64(bits)
	case t.size == 2:
		return float64(float16.Frombits(uint16(bits)).Float32())
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

const stringSize = 16 // of an element that points to a string

// text returns the string that an element points to: its length is @0, the address
// of its collection @4, and its index there @12.
func (f *file) text(element []byte) (string, error) {
	length, address, index := le.Uint32(element), le.Uint64(element[4:]), le.Uint32(element[12:])
	if length == 0 {
		return "", nil
	}
	if f.collections[address] == nil {
		strings, err := f.collection(address)
		if err != nil {
			return "", err
		}
		f.collections[address] = strings
	}
	s := f.collections[address][index]
	if uint64(len(s)) != uint64(length) {
		return "", damaged("the GCOL at byte %d lacks a string", address)
	}
	return s, nil
}

// collection reads a heap of strings, which has its size @8 and objects from @16. An
// object has its index @0, its size @8 and its bytes @16, padded to 8. Index 0 ends them.
func (f *file) collection(address uint64) (map[uint32]string, error) {
	head, err := f.readTagged("GCOL", address, 16)
	if err != nil {
		return nil, err
	}
	b, err := f.read(address+16, max(le.Uint64(head[8:]), 16)-16)
	if err != nil {
		return nil, err
	}
	strings := map[uint32]string{}
	for len(b) >= 16 && le.Uint16(b) != 0 {
		index, size, rest := le.Uint16(b), le.Uint64(b[8:]), b[16:]
		if size > uint64(len(rest)) {
			return nil, damaged("a string in the GCOL at byte %d is cut off", address)
		}
		strings[uint32(index)] = string(rest[:size])
		b = rest[min((size+7)&^7, uint64(len(rest))):]
	}
	return strings, nil
}
