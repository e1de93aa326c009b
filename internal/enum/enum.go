// Package enum converts between small enumerations and their names.
package enum

import (
	"fmt"
	"slices"
	"strings"
)

// Name returns the name of v, or its number if it has none.
func Name[T ~uint8](v T, names []string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprint(uint8(v))
}

// Parse sets *v to the position of text in names. The error for any other text
// calls it an unknown "what" and lists the choices.
func Parse[T ~uint8](v *T, what string, names []string, text []byte) error {
	i := slices.Index(names, string(text))
	if i < 0 {
		return fmt.Errorf("unknown %s %q; use one of %s", what, text, strings.Join(names, ", "))
	}
	*v = T(i)
	return nil
}
