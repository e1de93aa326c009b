package weights

import (
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/network/internal/matrix"
)

// maxListWidth is the most columns that a list of synapses is expected to have.
const maxListWidth = 8

// A lane sums up one column of a matrix, or one row.
type lane struct {
	sum, squares float64
	fraction     bool // some value is not whole
	negative     bool
	falls        bool // some value is below the one before
	rises        int  // how many are above it
	last         float64
	next         int64 // the place after that of last
}

func (l *lane) add(at int64, x float64) {
	if at > l.next { // zeros lie between
		l.falls, l.last = l.falls || l.last > 0, 0
	}
	l.sum, l.squares = l.sum+x, l.squares+x*x
	l.fraction, l.negative, l.falls = l.fraction || math.Abs(x-math.Round(x)) > 1e-12*math.Abs(x), l.negative || x < 0, l.falls || x < l.last
	if x > l.last {
		l.rises++
	}
	l.last, l.next = x, at+1
}

func (l *lane) isIndex() bool { return !l.fraction && !l.negative }

// unlike reports whether the means of two lanes of n values are too far apart for chance.
func (l *lane) unlike(other *lane, n float64) bool {
	variance := (l.squares - l.sum*l.sum/n + other.squares - other.sum*other.sum/n) / (n - 1)
	return math.Abs(l.sum-other.sum)/n > 6*math.Sqrt(max(variance, 0)/n)
}

// indexColumns says why a matrix looks like a list whose first columns, or rows, are the
// numbers of neurons. It returns "" for any other.
func indexColumns(m *matrix.Matrix) string {
	width, length, lies := m.Cols, m.Rows, "columns"
	if m.Cols > maxListWidth {
		width, length, lies = m.Rows, m.Cols, "rows"
	}
	if width < 2 || width > maxListWidth {
		return ""
	}
	lanes := make([]lane, width)
	for _, e := range m.Entries {
		if lies == "rows" {
			e.Row, e.Col = e.Col, e.Row
		}
		lanes[e.Col].add(int64(e.Row), e.Value/m.One)
	}
	if !isList(lanes, length) {
		return ""
	} else if width == 2 {
		return "its first " + strings.TrimSuffix(lies, "s") + " only counts"
	}
	return "its first two " + lies + " have whole numbers, unlike the rest"
}

func isList(lanes []lane, length int64) bool {
	first, second, n := &lanes[0], &lanes[1], float64(length)
	// In a matrix that is one ramp of whole numbers, every lane is sorted.
	ramp := func(l *lane) bool { return !l.fraction && !l.falls && int64(l.rises) >= length-1 }
	if len(lanes) == 2 {
		return first.isIndex() && ramp(first) && length > 2 && first.last <= n && !ramp(second)
	}
	// A list of very few synapses is a trial, with small indices.
	if !first.isIndex() || !second.isIndex() || first.sum+second.sum == 0 || length < 4 && min(first.sum, second.sum) >= 10*n {
		return false
	}
	sorted := func(l *lane) bool { return !l.falls && l.next == length && l.rises >= 3 && length >= 8 }
	return slices.ContainsFunc(lanes[2:], func(l lane) bool {
		return l.fraction || !ramp(&l) && (sorted(first) || sorted(second) || length >= 6 && l.unlike(first, n) && l.unlike(second, n))
	})
}
