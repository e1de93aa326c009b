// Package field names the fields in the words of an Image, and looks them up so
// that a missing one cannot pass for zero, as it does with hw.Memory.Field.
package field

import (
	"cmp"
	"fmt"
)

// A Name is the name of a field. It is no string, so that a misspelt one does not compile.
type Name struct{ text string }

// Named returns a name that is only known at run time.
func Named(text string) Name { return Name{text} }

func (n Name) String() string { return n.text }

// A Memory gives its fields by name, and the zero F for one that it lacks. That
// is hw.Memory, which lies above this package.
type Memory[F comparable] interface{ Field(name string) F }

// Find returns a field of m, or an error if m lacks it.
func Find[F comparable](m Memory[F], name Name) (F, error) {
	var none F
	if f := m.Field(name.text); f != none {
		return f, nil
	}
	return none, fmt.Errorf("a memory lacks the field %s", name)
}

// Of is [Find] for a memory that this program has shaped or checked. It panics
// if the field is missing.
func Of[F comparable](m Memory[F], name Name) F {
	f, err := Find(m, name)
	if err != nil {
		panic(err)
	}
	return f
}

// Optional returns a field that is left out where it would have no bits. Such a
// field has no width, and rightly reads as zero.
func Optional[F comparable](m Memory[F], name Name) F { return m.Field(name.text) }

// A Finder finds several fields, and keeps the first error.
type Finder[F comparable] struct{ Err error }

// In returns a field of m.
func (f *Finder[F]) In(m Memory[F], name Name) F {
	found, err := Find(m, name)
	f.Err = cmp.Or(f.Err, err)
	return found
}
