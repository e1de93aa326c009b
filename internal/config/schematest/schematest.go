// Package schematest keeps the JSON Schemas in docs/schemas equal to the structs
// that package config decodes.
package schematest

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/internal/unit"
)

type object = map[string]any

// Check fails unless docs/schemas/NAME.schema.json describes the struct T, with
// the comments on its fields as descriptions. If the variable UPDATE_SCHEMAS is
// set, it writes that file instead. The test must run in T's package.
func Check[T any](t *testing.T, name string) {
	t.Helper()
	schema := describe(reflect.TypeFor[T](), config.Field{}, fieldComments(t))
	schema["$schema"], schema["title"] = "http://json-schema.org/draft-07/schema#", "spikefit "+name+" file"
	properties := schema["properties"].(object)
	properties["$schema"] = object{"type": "string"}
	properties["version"] = object{"const": 1, "description": "Version of the file format."}
	want, err := json.MarshalIndent(schema, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	want = append(want, '\n')
	path := testenv.Root(t, "docs", "schemas", name+".schema.json")
	if os.Getenv("UPDATE_SCHEMAS") != "" {
		if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(path); !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want) {
		t.Errorf("%s is out of date; run UPDATE_SCHEMAS=1 go test ./neuron/... ./network ./hw/... -run Schema", path)
	}
}

// fieldComments maps "package.Type.Field" to its comment, for the packages in the working
// folder and just below it.
func fieldComments(t *testing.T) map[string]string {
	comments := map[string]string{}
	paths, _ := filepath.Glob("*.go")
	below, _ := filepath.Glob("*/*.go")
	for _, path := range append(paths, below...) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			spec, ok := node.(*ast.TypeSpec)
			if !ok {
				continue
			}
			for node := range ast.Preorder(spec) {
				if f, ok := node.(*ast.Field); ok && len(f.Names) == 1 {
					comments[file.Name.Name+"."+spec.Name.Name+"."+f.Names[0].Name] = strings.Join(strings.Fields(f.Doc.Text()+f.Comment.Text()), " ")
				}
			}
		}
	}
	return comments
}

func describe(t reflect.Type, f config.Field, comments map[string]string) object {
	const number = `^[-+]?[0-9_.]+([eE][-+]?[0-9]+)?`
	switch zero := reflect.Zero(t); {
	case config.IsText(t) && t.Kind() == reflect.Uint8:
		return object{"enum": names(t)}
	case len(f.Enum) > 0 && t.Kind() == reflect.String:
		return object{"enum": f.Enum}
	case config.IsText(t), t.Kind() == reflect.String:
		return object{"type": []string{"string", "number"}}
	case t.Kind() == reflect.Pointer:
		return describe(t.Elem(), f, comments)
	case t == reflect.TypeFor[config.Words]():
		return object{"anyOf": []any{describe(t.Elem(), f, comments), describe(reflect.SliceOf(t.Elem()), f, comments)}}
	case t.Kind() == reflect.Slice:
		return object{"type": "array", "items": describe(t.Elem(), f, comments)}
	case t.Kind() == reflect.Struct:
		return describeStruct(t, f.Unit, comments)
	case t.Kind() == reflect.Bool:
		return object{"type": "boolean"}
	case f.Unit == config.AnyUnit:
		return object{"type": []string{"number", "string"}, "pattern": number}
	case f.Unit != "":
		units := strings.ReplaceAll("|"+strings.Join(unit.Kin(f.Unit), "|"), "|u", "|[uµμ]")
		return object{"type": []string{"number", "string"}, "pattern": fmt.Sprintf("%s *(%s)?$", number, units[1:])}
	case zero.CanFloat():
		return object{"type": []string{"number", "string"}, "pattern": number + "$"}
	}
	return object{"type": []string{"integer", "string"}, "pattern": number + "$"}
}

func describeStruct(t reflect.Type, inherited string, comments map[string]string) object {
	properties := object{}
	_, open := reflect.Zero(t).Interface().(config.Open)
	schema := object{"type": "object", "additionalProperties": open, "properties": properties}
	var required []string
	for _, f := range config.Fields(t) {
		if f.Unit == "" {
			f.Unit = inherited
		}
		owner := t
		if embedded := f.Index[:len(f.Index)-1]; len(embedded) > 0 {
			owner = t.FieldByIndex(embedded).Type
		}
		property := describe(f.Type, f, comments)
		if comment := comments[owner.String()+"."+f.Name]; comment != "" {
			property["description"] = comment
		}
		if properties[f.Key] = property; f.Needed {
			required = append(required, f.Key)
			schema["required"] = required
		}
	}
	if short, ok := reflect.Zero(t).Interface().(config.Shorthand); ok {
		return object{"anyOf": []any{properties[short.ShorthandKey()], schema}}
	}
	return schema
}

// names lists the words that an enumeration reads.
func names(t reflect.Type) []string {
	var all []string
	for i := range uint64(256) {
		v := reflect.New(t)
		v.Elem().SetUint(i)
		name := fmt.Sprint(v.Elem().Interface())
		if v.Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(name)) == nil {
			all = append(all, name)
		}
	}
	return all
}
