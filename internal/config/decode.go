package config

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/unit"
)

// A Shorthand is a struct that may also be written as one scalar, which then
// stands for the value of the key that ShorthandKey returns.
type Shorthand interface{ ShorthandKey() string }

// An Open is a struct that lets keys pass for which it has no field. Its reader
// finds them in its node.
type Open interface{ OtherKeys() }

// AnyUnit is the unit of a field that accepts every unit and converts none. Once the
// right one is known, [DecodeIn] reads the value again.
const AnyUnit = "any"

// Words is a list of strings that may also be written as one alone.
type Words []string

// Words returns the items of a List, or else n itself.
func (n *Node) Words() []*Node {
	if n.Kind == List {
		return n.Items
	}
	return []*Node{n}
}

// Decode stores n in the struct that out points to. Fields whose keys are
// absent keep their values. These tags apply:
//
//	key:"name"   the field's key; fields without one are skipped, unless embedded
//	unit:"ms"    the unit of a bare number, in the field and in all that it holds
//	enum:"a,b"   the words that a string may be, in any letter case
//	need:"true"  the key must be given
//
// A field may be a string, bool, number, [encoding.TextUnmarshaler], struct, or
// a slice of or pointer to one. A field of type *Node receives its struct's node.
func Decode(n *Node, out any) error {
	return decode(n, reflect.ValueOf(out).Elem(), Field{})
}

// DecodeIn is [Decode] for a value whose bare numbers are in a unit.
func DecodeIn(n *Node, out any, unit string) error {
	return decode(n, reflect.ValueOf(out).Elem(), Field{Unit: unit})
}

// A Field is a struct field that has a key.
type Field struct {
	reflect.StructField
	Key, Unit string
	Enum      []string
	Needed    bool
}

// Fields lists the keyed fields of a struct type, those of embedded structs included.
func Fields(t reflect.Type) []Field {
	var fields []Field
	for _, f := range reflect.VisibleFields(t) {
		if key := f.Tag.Get("key"); key != "" && key != "-" {
			enum := strings.FieldsFunc(f.Tag.Get("enum"), func(r rune) bool { return r == ',' })
			fields = append(fields, Field{f, key, f.Tag.Get("unit"), enum, f.Tag.Get("need") != ""})
		}
	}
	return fields
}

// IsText reports whether values of type t parse themselves from a scalar.
func IsText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

func decode(n *Node, v reflect.Value, f Field) error {
	switch {
	case n.Kind == Null && mayBeBlank(v.Type(), f):
		return nil
	case n.Kind == Null:
		return n.Errorf("has no value; give one or remove the key")
	case IsText(v.Type()):
	case v.Kind() == reflect.Pointer:
		fresh := reflect.New(v.Type().Elem())
		if !v.IsNil() {
			fresh.Elem().Set(v.Elem())
		}
		v.Set(fresh)
		return decode(n, fresh.Elem(), f)
	case v.Kind() == reflect.Struct:
		return decodeStruct(n, v, f.Unit)
	case v.Kind() == reflect.Slice:
		return decodeSlice(n, v, f)
	}
	if n.Kind != Scalar {
		return n.Errorf("expected a single value")
	}
	if err := setScalar(n.Text, v, f); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

func decodeSlice(n *Node, v reflect.Value, f Field) error {
	if n.Kind != List && v.Type() != reflect.TypeFor[Words]() {
		return n.Errorf("expected a list, such as [a, b] or lines that start with \"- \"")
	}
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	for i, item := range n.Words() {
		v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
		if err := decode(item, v.Index(i), f); err != nil {
			return err
		}
	}
	return nil
}

func decodeStruct(n *Node, v reflect.Value, inherited string) error {
	if short, ok := v.Interface().(Shorthand); ok && n.Kind == Scalar {
		item, whole := *n, *n
		item.Key, whole.Kind, whole.Items = short.ShorthandKey(), Map, []*Node{&item}
		n = &whole
	}
	fields := Fields(v.Type())
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.Key
	}
	if n.Kind != Map {
		return n.Errorf("expected keys with values; the keys are %s", strings.Join(keys, ", "))
	}
	for _, item := range n.Items {
		if item.Path == "$schema" {
			continue
		}
		i := slices.Index(keys, item.Key)
		if _, open := v.Interface().(Open); open && i < 0 {
			continue
		} else if i < 0 {
			return item.Errorf("unknown key; %s", Hint(item.Key, keys))
		}
		f := fields[i]
		if f.Unit == "" {
			f.Unit = inherited
		}
		if err := decode(item, v.FieldByIndex(f.Index), f); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if f.Needed && n.Get(f.Key) == nil {
			return n.Errorf("the key %q is missing", f.Key)
		}
	}
	for i := range v.NumField() {
		if v.Field(i).Type() == reflect.TypeFor[*Node]() {
			v.Field(i).Set(reflect.ValueOf(n))
		}
	}
	return nil
}

func setScalar(text string, v reflect.Value, f Field) error {
	if u, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok {
		err := u.UnmarshalText([]byte(text))
		if err != nil && u.UnmarshalText([]byte(strings.ToLower(plainWidth(text)))) == nil {
			return nil
		}
		return err
	}
	switch {
	case v.Kind() == reflect.String:
		if len(f.Enum) > 0 {
			word, ok := find(text, f.Enum)
			if !ok {
				return fmt.Errorf("unknown value %.40q; %s", text, Hint(text, f.Enum))
			}
			text = word
		}
		v.SetString(text)
	case v.Kind() == reflect.Bool:
		i := slices.Index([]string{"false", "true", "no", "yes", "off", "on", "0", "1"}, strings.ToLower(text))
		if i < 0 {
			return fmt.Errorf("%.40q is neither true nor false", text)
		}
		v.SetBool(i%2 == 1)
	case v.CanFloat():
		if f.Unit == AnyUnit {
			_, f.Unit = unit.Split(text)
		}
		x, err := unit.Parse(text, f.Unit)
		v.SetFloat(x)
		return err
	case v.CanInt(), v.CanUint():
		if strings.HasSuffix(f.Key, "bits") {
			text = plainWidth(text)
		}
		return setWhole(text, v, f.Unit)
	default:
		return fmt.Errorf("a %s cannot be read from a file", v.Type())
	}
	return nil
}

var errTooLarge = errors.New("the number is too large")

func setWhole(text string, v reflect.Value, want string) error {
	if u, err := strconv.ParseUint(text, 10, 64); err == nil && v.CanUint() && !v.OverflowUint(u) {
		v.SetUint(u)
		return nil
	}
	i, err := parseWhole(text, want)
	switch {
	case err != nil:
		return err
	case v.CanInt() && !v.OverflowInt(i):
		v.SetInt(i)
	case v.CanUint() && i < 0:
		return fmt.Errorf("%d is negative", i)
	case v.CanUint() && !v.OverflowUint(uint64(i)):
		v.SetUint(uint64(i))
	default:
		return errTooLarge
	}
	return nil
}

// parseWhole reads 1000, 1e3, 1_000, 0x3e8 and "4 KiB". A leading zero is no sign of octal.
func parseWhole(text, want string) (int64, error) {
	base := 10
	if strings.HasPrefix(text, "0x") {
		base = 0
	}
	if i, err := strconv.ParseInt(text, base, 64); err == nil {
		return i, nil
	}
	x, err := unit.Parse(text, want)
	switch {
	case err != nil:
		return 0, err
	case x != math.Trunc(x):
		return 0, fmt.Errorf("%.40q is not a whole number", text)
	case math.Abs(x) >= 1<<63:
		return 0, errTooLarge
	}
	return int64(x), nil
}
