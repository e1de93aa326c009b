package config

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/unit"
)

// JSON writes a struct as an object that Decode reads back, with the keys in
// the order of the fields and numbers in their fields' units.
func JSON(v any) ([]byte, error) { return appendJSON(nil, reflect.ValueOf(v)) }

func appendJSON(b []byte, v reflect.Value) (_ []byte, err error) {
	v = reflect.Indirect(v)
	switch {
	case IsText(v.Type()):
	case v.Kind() == reflect.Struct:
		b = append(b, '{')
		for _, f := range presentFields(v) {
			if b, err = appendJSON(fmt.Appendf(b, "%q:", f.Key), v.FieldByIndex(f.Index)); err != nil {
				return nil, err
			}
			b = append(b, ',')
		}
		return append(bytes.TrimSuffix(b, []byte(",")), '}'), nil
	case v.Kind() == reflect.Slice:
		b = append(b, '[')
		for i := range v.Len() {
			if b, err = appendJSON(b, v.Index(i)); err != nil {
				return nil, err
			}
			b = append(b, ',')
		}
		return append(bytes.TrimSuffix(b, []byte(",")), ']'), nil
	}
	text, err := json.Marshal(v.Interface())
	return append(b, text...), err
}

// presentFields leaves out nil pointers and slices, which an absent key gives.
func presentFields(v reflect.Value) []Field {
	var fields []Field
	for _, f := range Fields(v.Type()) {
		if k := f.Type.Kind(); k != reflect.Pointer && k != reflect.Slice || !v.FieldByIndex(f.Index).IsNil() {
			fields = append(fields, f)
		}
	}
	return fields
}

// YAML writes a struct as a document that Decode reads back.
func YAML(v any) []byte { return appendYAML(nil, reflect.ValueOf(v), "") }

func appendYAML(b []byte, v reflect.Value, indent string) []byte {
	v = reflect.Indirect(v)
	for _, f := range presentFields(v) {
		value := reflect.Indirect(v.FieldByIndex(f.Index))
		if value.Kind() == reflect.Struct && !IsText(value.Type()) {
			b = appendYAML(fmt.Appendf(b, "%s%s:\n", indent, f.Key), value, indent+"  ")
		} else {
			b = fmt.Appendf(b, "%s%s: %s\n", indent, f.Key, yamlValue(value, f.Unit))
		}
	}
	return b
}

var plainWord = regexp.MustCompile(`^\w[\w.-]*$`)

func yamlValue(v reflect.Value, unitName string) string {
	text := fmt.Sprint(v.Interface())
	switch m, marshals := v.Interface().(encoding.TextMarshaler); {
	case marshals:
		if b, err := m.MarshalText(); err == nil {
			text = string(b)
		}
	case v.CanFloat():
		return unit.Format(v.Float(), unitName)
	case v.CanInt() && unitName != "" && int64(float64(v.Int())) == v.Int():
		return unit.Format(float64(v.Int()), unitName)
	case v.Kind() == reflect.Slice:
		b, _ := appendJSON(nil, v) // JSON is YAML; a NaN gives a key without a value, which Decode refuses
		return string(b)
	case v.Kind() != reflect.String:
		return text
	}
	if plainWord.MatchString(text) && text != "null" {
		return text
	}
	if strings.Contains(text, "\n") && text == strings.TrimSpace(text) && !strings.ContainsFunc(text, isUnprintable) {
		const deeperThanAnyKey = "\n        "
		return "|-" + strings.ReplaceAll("\n"+text, "\n", deeperThanAnyKey)
	}
	return strconv.Quote(text)
}

func isUnprintable(r rune) bool { return r != '\n' && !strconv.IsPrint(r) }

// A Setting is the dotted path of a key, and its value as YAML.
type Setting struct{ Key, Value string }

// Differences returns the keys in which a struct differs from another of its
// type, with its own values, in the order of the fields.
func Differences(v, base any) []Setting {
	return appendDifferences(nil, reflect.Indirect(reflect.ValueOf(v)), reflect.Indirect(reflect.ValueOf(base)), "")
}

func appendDifferences(settings []Setting, v, base reflect.Value, prefix string) []Setting {
	for _, f := range presentFields(v) {
		value, other := v.FieldByIndex(f.Index), base.FieldByIndex(f.Index)
		if value.Kind() == reflect.Struct && !IsText(value.Type()) {
			settings = appendDifferences(settings, value, other, prefix+f.Key+".")
		} else if text := yamlValue(value, f.Unit); text != yamlValue(other, f.Unit) {
			settings = append(settings, Setting{prefix + f.Key, text})
		}
	}
	return settings
}

// Value returns the value of a dotted key of a struct as YAML, or nothing if it
// has no such key.
func Value(v any, key string) string {
	value, unitName := reflect.Indirect(reflect.ValueOf(v)), ""
	for name := range strings.SplitSeq(key, ".") {
		if value.Kind() != reflect.Struct {
			return ""
		}
		fields := Fields(value.Type())
		i := slices.IndexFunc(fields, func(f Field) bool { return f.Key == foldKey(name) })
		if i < 0 {
			return ""
		}
		value, unitName = value.FieldByIndex(fields[i].Index), fields[i].Unit
	}
	return yamlValue(value, unitName)
}
