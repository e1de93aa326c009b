package bigmem

import "fmt"

// Check returns an error, which names what and the amount, if so many bytes are
// more than [Limit].
func Check(bytes int64, what string) error {
	if limit := Limit(); limit > 0 && bytes > limit {
		return fmt.Errorf("%s needs %s of memory, but only %s can be used on this machine; scale the network down or use a larger machine",
			what, describe(float64(bytes)), describe(float64(limit)))
	}
	return nil
}

// Bytes converts an estimate to a number of bytes without overflowing.
func Bytes(estimate float64) int64 { return int64(min(estimate, 1<<62)) }

// Limit returns the most memory that this process can have, in bytes, or 0 if
// that is not known. On Linux it heeds control groups and the address-space limit.
func Limit() int64 { return limit() }

func describe(bytes float64) string {
	units := []string{"MiB", "GiB", "TiB", "PiB"}
	for bytes /= 1 << 20; bytes >= 1024 && len(units) > 1; bytes /= 1024 {
		units = units[1:]
	}
	return fmt.Sprintf("%.1f %s", bytes, units[0])
}
