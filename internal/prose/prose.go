// Package prose formats counts, quantities and times for people to read.
package prose

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

type integer interface {
	~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64
}

// Count formats a whole number with its thousands marked: 77,169.
func Count[T integer](n T) string {
	s := fmt.Sprintf("%d", n)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural formats a count with a noun whose plural ends in s: 1 core, 2 cores.
func Plural[T integer](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Number formats x to three significant digits, or whole if it is longer, and
// NaN as a dash.
func Number(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return "-"
	case size >= 999.5 && size < 1e15:
		return Count(int64(math.Round(x)))
	default:
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
}

// RoundUp rounds a least requirement to three digits that still meet it.
func RoundUp(x float64) float64 {
	if x <= 0 {
		return x
	}
	exponent := int(math.Floor(math.Log10(x))) - 2
	digits := math.Ceil(x/math.Pow10(exponent) - 1e-9)
	if exponent < 0 {
		return digits / math.Pow10(-exponent) // which prints without a tail of digits
	}
	return digits * math.Pow10(exponent)
}

// Percent formats a fraction: 0.205 is 20.5%.
func Percent(fraction float64) string {
	if math.IsNaN(fraction) {
		return "-"
	}
	return Number(100*fraction) + "%"
}

// SI formats a quantity with a decimal prefix: 2.39 GB.
func SI(x float64, unit string) string {
	prefixes := []string{"", "k", "M", "G", "T", "P", "E"}
	for math.Abs(x) >= 999.5 && len(prefixes) > 1 {
		x, prefixes = x/1000, prefixes[1:]
	}
	return Number(x) + " " + prefixes[0] + unit
}

// Bits formats an amount of memory: 1.25 Mbit.
func Bits[T integer](n T) string { return SI(float64(n), "bit") }

// ModelTime formats a time given in ms, in seconds from one second up.
func ModelTime(ms float64) string {
	if ms >= 1000 {
		return fmt.Sprintf("%.10g s", ms/1000)
	}
	return fmt.Sprintf("%.10g ms", ms)
}

// WallTime formats a duration roughly, as one would say it.
func WallTime(d time.Duration) string {
	switch {
	case d < 10*time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 2*time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < 2*time.Hour:
		return fmt.Sprintf("%.0f min", d.Minutes())
	default:
		return fmt.Sprintf("%.1f h", d.Hours())
	}
}

// Amount writes a number with four digits, and its unit if it has one.
func Amount(x float64, unit string) string { return strings.TrimSpace(fmt.Sprintf("%.4g %s", x, unit)) }
