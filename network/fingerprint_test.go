package network_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/network"
)

// Stored runs are found by the fingerprint, so a field that it wrongly left out
// would hand one network the results of another.
func TestEveryFieldThatMattersMovesTheFingerprint(t *testing.T) {
	leftOut := []string{
		".Name", ".Description", ".Duration", ".Transient", ".Scale", ".Files", ".Warnings",
		".Populations.Rate", ".Populations.FirstID", ".Populations.HasFirstID", ".Populations.Labels",
	}
	var net network.Network
	fields := map[string]reflect.Value{}
	collectFields(reflect.ValueOf(&net).Elem(), "", fields)

	seen := map[string]string{net.Fingerprint(): "nothing"}
	for path, field := range fields {
		switch {
		case field.CanFloat(), field.CanInt(), field.CanUint():
			field.Set(reflect.ValueOf(1).Convert(field.Type()))
		case field.Kind() == reflect.Bool:
			field.SetBool(true)
		case field.Kind() == reflect.String:
			field.SetString("x")
		default:
			t.Fatalf("this test cannot yet change %s, which is a %v", path, field.Type())
		}
		switch other, same := seen[net.Fingerprint()]; {
		case slices.Contains(leftOut, path):
			if other != "nothing" {
				t.Errorf("%s moves the fingerprint", path)
			}
		case same:
			t.Errorf("changing %s gives the fingerprint of changing %s", path, other)
		default:
			seen[net.Fingerprint()] = path
		}
		field.SetZero()
	}
}

func TestFingerprintTellsNamesOfOneLengthApart(t *testing.T) {
	e, i := network.Network{Populations: []network.Population{{Name: "E"}}}, network.Network{Populations: []network.Population{{Name: "I"}}}
	if e.Fingerprint() == i.Fingerprint() {
		t.Error("populations E and I give one fingerprint")
	}
}

// collectFields finds the innermost values of v, giving each slice one element.
func collectFields(v reflect.Value, path string, fields map[string]reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			collectFields(value, path+"."+field.Name, fields)
		}
	case reflect.Pointer, reflect.Map: // a model and its parameters, which have a test of their own
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		collectFields(v.Index(0), path, fields)
	default:
		fields[path] = v
	}
}
