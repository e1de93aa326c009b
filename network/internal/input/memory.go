package input

import (
	"cmp"
	"slices"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// Reserve notes that what has been read needs so many more bytes, at the most that
// will be held at once. It fails if the session's files need more than the machine has.
func (f *File) Reserve(bytes int64) error {
	const stride = 16 << 20 // asking the system takes a while
	f.reserved += bytes
	if f.Session.reserved += bytes; f.Session.reserved < f.checked+stride {
		return nil
	}
	f.checked = f.Session.reserved
	need := f.Session.reserved + stride
	err := bigmem.Check(need, "reading this much of it")
	if err == nil || f.Size == 0 {
		return err
	}
	// The rest of the file is taken to be like what has been read.
	rest := float64(f.reserved) * (1/f.source.progress() - 1)
	return cmp.Or(bigmem.Check(need+bigmem.Bytes(rest), "reading all of it"), err)
}

// A List gathers values in blocks, so that a long one is copied only once, and
// needs twice its size at most.
type List[T any] struct {
	full [][]T
	last []T
}

const block = 1 << 16

// Add appends a value.
func (l *List[T]) Add(value T) {
	if len(l.last) == block {
		l.full, l.last = append(l.full, l.last), make([]T, 0, block)
	}
	l.last = append(l.last, value)
}

// Len returns the number of values.
func (l *List[T]) Len() int { return len(l.full)*block + len(l.last) }

// Take returns the values, or nil if there are none, and empties the list.
func (l *List[T]) Take() []T {
	values := l.last
	if l.full != nil {
		values = slices.Concat(append(l.full, l.last)...)
	}
	*l = List[T]{}
	return values
}
