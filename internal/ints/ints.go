// Package ints has the small functions on integers that Go lacks.
package ints

import "math/bits"

// OneIf returns 1 for true and 0 for false. It compiles to no branch.
func OneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// BitsFor returns the width of a field that holds 0 to largest.
func BitsFor(largest int) int { return bits.Len(uint(max(largest, 0))) }

// CeilDiv returns a over b, rounded up. a must not be negative, and b must be positive.
func CeilDiv(a, b int) int { return (a + b - 1) / b }
