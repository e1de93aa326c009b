// Package keys checks the values of a chip's keys.
package keys

import (
	"fmt"
	"slices"
	"strings"
)

// An Error is a fault in the value of one chip key.
type Error struct{ Key, Problem string }

func (e *Error) Error() string { return e.Key + ": " + e.Problem }

// Require returns an [*Error] unless ok.
func Require(ok bool, key, format string, args ...any) error {
	if ok {
		return nil
	}
	return &Error{key, fmt.Sprintf(format, args...)}
}

// OneOf requires a value to be one of the choices.
func OneOf(key, value string, choices ...string) error {
	return Require(slices.Contains(choices, value), key, "%q is not known; use %s", value, strings.Join(choices, " or "))
}

// Within requires a value from low to high.
func Within[T int | int64 | float64](key string, value, low, high T) error {
	return Require(value >= low && value <= high, key, "%v is out of range; use %v to %v", value, low, high)
}
