// Package api is a program that uses every name that the first release exported.
// It stops compiling if one is lost, changes its type, or loses the right to be
// compared with ==.
package api

import "testing"

// is compiles only if the values are of type T.
func is[T any](...T) {}

func compares[T comparable](T) {}

// Of the library's constants, only untyped ones can be given as these types.
type (
	untypedInt    int64
	untypedString string
)

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %#v, and the release had %#v", got, want)
	}
}
