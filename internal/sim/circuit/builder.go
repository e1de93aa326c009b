package circuit

import (
	"math/big"
	"slices"
)

// A Builder makes a circuit. It knows the interval of every value, and leaves
// out operations that can have no effect or that it has made before.
type Builder struct {
	c      Circuit
	spans  []span
	made   map[opKey]Ref
	widest int
}

// A span holds the least and the greatest that a value can be.
type span struct{ low, high *big.Int }

type opKey struct {
	kind Kind
	args [3]Ref
	n    int64
}

// NewBuilder starts a circuit with the ports, widths and counters of c.
func NewBuilder(c Circuit) *Builder { return &Builder{c: c, made: map[opKey]Ref{}} }

// Widest returns the most bits, with a sign, of any value so far. A circuit
// cannot be run if that exceeds [MaxBits].
func (b *Builder) Widest() int { return b.widest }

// Bits returns the width of a value in two's complement.
func (b *Builder) Bits(a Ref) int { return b.c.Ops[a].SignedBits() }

func (b *Builder) add(kind Kind, n int64, s span, args ...Ref) Ref {
	if s.low.Cmp(s.high) == 0 && s.low.IsInt64() {
		kind, n, args = Const, s.low.Int64(), nil
	}
	key := opKey{kind: kind, n: n}
	copy(key.args[:], args)
	if ref, ok := b.made[key]; ok {
		return ref
	}
	b.made[key] = b.push(Op{Kind: kind, Args: args, N: n}, s)
	return b.made[key]
}

func (b *Builder) push(op Op, s span) Ref {
	op.Bits, op.Signed = max(s.high.BitLen(), 1), s.low.Sign() < 0
	if op.Signed {
		op.Bits = 1 + max(new(big.Int).Not(s.low).BitLen(), greatest(s.high, zero).BitLen())
	}
	b.c.Ops, b.spans, b.widest = append(b.c.Ops, op), append(b.spans, s), max(b.widest, op.SignedBits())
	return Ref(len(b.c.Ops) - 1)
}

var zero = big.NewInt(0)

func least(values ...*big.Int) *big.Int    { return slices.MinFunc(values, (*big.Int).Cmp) }
func greatest(values ...*big.Int) *big.Int { return slices.MaxFunc(values, (*big.Int).Cmp) }

// spanOf returns the range of a word.
func spanOf(bits int, signed bool) span {
	if !signed {
		return span{zero, new(big.Int).Not(new(big.Int).Lsh(big.NewInt(-1), uint(bits)))}
	}
	high := spanOf(bits-1, false).high
	return span{new(big.Int).Not(high), high}
}

func (s span) holds(t span) bool { return s.low.Cmp(t.low) <= 0 && t.high.Cmp(s.high) <= 0 }

// corners returns the span of a function that is monotonic in each operand.
func (b *Builder) corners(x, y Ref, f func(z, x, y *big.Int) *big.Int) span {
	var values []*big.Int
	for _, p := range []*big.Int{b.spans[x].low, b.spans[x].high} {
		for _, q := range []*big.Int{b.spans[y].low, b.spans[y].high} {
			values = append(values, f(new(big.Int), p, q))
		}
	}
	return span{least(values...), greatest(values...)}
}

func (b *Builder) is(a Ref, n int64) bool { return b.c.Ops[a].Kind == Const && b.c.Ops[a].N == n }

// Const returns a number.
func (b *Builder) Const(n int64) Ref { return b.add(Const, n, span{big.NewInt(n), big.NewInt(n)}) }

// State returns a field of the state.
func (b *Builder) State(i int) Ref {
	return b.add(State, int64(i), spanOf(b.c.State[i].Bits, b.c.State[i].Signed))
}

// Param returns a field of the parameters.
func (b *Builder) Param(i int) Ref {
	return b.add(Param, int64(i), spanOf(b.c.Params[i].Bits, b.c.Params[i].Signed))
}

// Input returns what is due for a sign.
func (b *Builder) Input(sign int) Ref { return b.add(Input, int64(sign), spanOf(b.c.InputBits, false)) }

// Random returns a random word.
func (b *Builder) Random(word int) Ref { return b.add(Random, int64(word), spanOf(32, false)) }

// Add returns x + y.
func (b *Builder) Add(x, y Ref) Ref {
	switch {
	case b.is(x, 0):
		return y
	case b.is(y, 0):
		return x
	}
	return b.add(Add, 0, b.corners(x, y, (*big.Int).Add), x, y)
}

// Sub returns x - y.
func (b *Builder) Sub(x, y Ref) Ref {
	if b.is(y, 0) {
		return x
	}
	return b.add(Sub, 0, b.corners(x, y, (*big.Int).Sub), x, y)
}

// Mul returns x * y. A factor of 1, of -1 or a truth value takes no multiplier.
func (b *Builder) Mul(x, y Ref) Ref {
	for range 2 {
		switch x, y = y, x; {
		case b.is(x, -1):
			return b.Sub(b.Const(0), y)
		case spanOf(1, false).holds(b.spans[x]):
			return b.Select(x, y, b.Const(0))
		}
	}
	return b.add(Mul, 0, b.corners(x, y, (*big.Int).Mul), x, y)
}

// Shift returns a * 2^n, rounded down.
func (b *Builder) Shift(a Ref, n int) Ref {
	switch op, s := b.c.Ops[a], b.spans[a]; {
	case n == 0:
		return a
	case op.Kind == Left:
		return b.Shift(op.Args[0], int(op.N)+n)
	case op.Kind == Right && n < 0:
		return b.Shift(op.Args[0], n-int(op.N))
	case n > 0:
		return b.add(Left, int64(n), span{new(big.Int).Lsh(s.low, uint(n)), new(big.Int).Lsh(s.high, uint(n))}, a)
	default:
		n = min(-n, op.Bits)
		return b.add(Right, int64(n), span{new(big.Int).Rsh(s.low, uint(n)), new(big.Int).Rsh(s.high, uint(n))}, a)
	}
}

// LeftBy returns a * 2^n. n must lie between 0 and [MaxBits].
func (b *Builder) LeftBy(a, n Ref) Ref {
	shift := func(z, x, y *big.Int) *big.Int { return z.Lsh(x, uint(y.Uint64())) }
	return b.add(LeftBy, 0, b.corners(a, n, shift), a, n)
}

// Low returns the low n bits of a.
func (b *Builder) Low(a Ref, n int) Ref {
	s := spanOf(n, false)
	switch op := b.c.Ops[a]; {
	case s.holds(b.spans[a]):
		return a
	case op.Kind == Left && int(op.N) >= n:
		return b.Const(0)
	}
	return b.add(Low, int64(n), s, a)
}

// Min returns the lesser of x and y.
func (b *Builder) Min(x, y Ref) Ref {
	s, t := b.spans[x], b.spans[y]
	switch {
	case s.high.Cmp(t.low) <= 0:
		return x
	case t.high.Cmp(s.low) <= 0:
		return y
	}
	return b.add(Min, 0, span{least(s.low, t.low), least(s.high, t.high)}, x, y)
}

// Max returns the greater of x and y.
func (b *Builder) Max(x, y Ref) Ref {
	s, t := b.spans[x], b.spans[y]
	switch {
	case s.high.Cmp(t.low) <= 0:
		return y
	case t.high.Cmp(s.low) <= 0:
		return x
	}
	return b.add(Max, 0, span{greatest(s.low, t.low), greatest(s.high, t.high)}, x, y)
}

// Less returns whether x < y.
func (b *Builder) Less(x, y Ref) Ref {
	switch s, t := b.spans[x], b.spans[y]; {
	case s.high.Cmp(t.low) < 0:
		return b.Const(1)
	case t.high.Cmp(s.low) <= 0:
		return b.Const(0)
	}
	return b.add(Less, 0, spanOf(1, false), x, y)
}

// Equal returns whether x == y.
func (b *Builder) Equal(x, y Ref) Ref { return b.add(Equal, 0, spanOf(1, false), x, y) }

// Select returns yes if the condition is not 0, and else no.
func (b *Builder) Select(condition, yes, no Ref) Ref {
	switch s, t := b.spans[yes], b.spans[no]; {
	case yes == no || b.is(condition, 0):
		return no
	case b.c.Ops[condition].Kind == Const:
		return yes
	default:
		return b.add(Select, 0, span{least(s.low, t.low), greatest(s.high, t.high)}, condition, yes, no)
	}
}

// Lookup returns a word of the table, which must have one for every address.
func (b *Builder) Lookup(address Ref) Ref {
	return b.add(Lookup, 0, spanOf(b.c.TableBits, false), address)
}

// Fit brings a into the range of a word of at most 63 bits beside the sign. kind
// is [Saturate] or [Wrap], which explain the other arguments.
func (b *Builder) Fit(kind Kind, a Ref, bits int, signed bool, counted Ref, counter int) Ref {
	s := spanOf(bits, signed)
	if s.holds(b.spans[a]) {
		return a
	}
	return b.push(Op{Kind: kind, Args: []Ref{a, counted}, N: int64(counter)}, s)
}

// Finish returns the circuit, without the operations that its results do not need.
func (b *Builder) Finish(next []Ref, fires Ref) *Circuit {
	needed := make([]bool, len(b.c.Ops))
	for _, ref := range append([]Ref{fires}, next...) {
		needed[ref] = true
	}
	for i, op := range slices.Backward(b.c.Ops) {
		for _, arg := range op.Args {
			needed[arg] = needed[arg] || needed[i]
		}
	}
	c, moved := b.c, make([]Ref, len(b.c.Ops))
	move := func(refs []Ref) (to []Ref) {
		for _, ref := range refs {
			to = append(to, moved[ref])
		}
		return to
	}
	c.Ops = nil
	for i, op := range b.c.Ops {
		if needed[i] {
			op.Args, moved[i] = move(op.Args), Ref(len(c.Ops))
			c.Ops = append(c.Ops, op)
		}
	}
	c.Next, c.Fires = move(next), moved[fires]
	return &c
}
