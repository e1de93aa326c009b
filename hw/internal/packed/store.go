package packed

// A Store holds the words of one memory. With neither bits nor a view, all are zero.
type Store struct {
	Bits Bits
	View View // stands in for Bits, to keep padding out of host memory
}

// A View works words out when they are read.
type View interface {
	// Get returns up to 64 bits of the word at addr.
	Get(addr, offset, width int) uint64
}

// Get returns up to 64 bits of the word at addr, where words are wordWidth wide.
func (s *Store) Get(wordWidth, addr, offset, width int) uint64 {
	switch {
	case s.View != nil:
		return s.View.Get(addr, offset, width)
	case s.Bits == nil:
		return 0
	}
	return s.Bits.Get(addr*wordWidth+offset, width)
}

// Allocate gives every word storage, keeping its contents, and returns that.
func (s *Store) Allocate(width, depth int) Bits {
	if s.Bits != nil {
		return s.Bits
	}
	s.Bits = New(width, depth)
	for addr := 0; s.View != nil && addr < depth; addr++ {
		for offset := 0; offset < width; offset += 64 {
			n := min(64, width-offset)
			s.Bits.Set(addr*width+offset, n, s.View.Get(addr, offset, n))
		}
	}
	s.View = nil
	return s.Bits
}

// A Holder gives the struct that embeds it a Store that only [Of] can reach, so
// a public memory exports no way to its storage.
type Holder struct{ store Store }

func (h *Holder) held() *Store { return &h.store }

// Of returns the Store of a struct that embeds a [Holder].
func Of(memory interface{ held() *Store }) *Store { return memory.held() }
