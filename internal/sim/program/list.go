package program

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
)

// A List has each operation after its operands.
type List []Op

// Needs returns which operations the roots are computed from, themselves included.
func (l List) Needs(roots ...Ref) []bool {
	needed := make([]bool, len(l))
	for _, ref := range roots {
		needed[ref] = true
	}
	for i, op := range slices.Backward(l) {
		for _, arg := range op.Args {
			needed[arg] = needed[arg] || needed[i]
		}
	}
	return needed
}

// A Builder grows a List. It works out operations on numbers at once, and makes
// no operation twice, unless that rounds.
type Builder struct {
	List
	At   config.Error // for the operations to come
	made map[opKey]Ref
}

type opKey struct {
	kind Kind
	args [3]Ref
	n    int
	bits uint64
}

// Number returns a number.
func (b *Builder) Number(x float64) Ref { return b.Add(Op{Kind: Number, Value: x}) }

// Op returns the operation of a kind on some operands.
func (b *Builder) Op(kind Kind, args ...Ref) Ref { return b.Add(Op{Kind: kind, Args: args}) }

// Add returns any operation.
func (b *Builder) Add(op Op) Ref {
	if op.At = b.At; op.Into != nil {
		b.List = append(b.List, op)
		return Ref(len(b.List) - 1)
	}
	var numbers [3][]float64
	known := 0
	for i, arg := range op.Args {
		if b.List[arg].Kind == Number {
			numbers[i] = []float64{b.List[arg].Value}
			known++
		}
	}
	switch {
	case op.Kind == Select && numbers[0] != nil && numbers[0][0] != 0:
		return op.Args[1]
	case op.Kind == Select && (numbers[0] != nil || op.Args[1] == op.Args[2]):
		return op.Args[2]
	case known > 0 && known == len(op.Args):
		var result [1]float64
		loops[op.Kind](result[:], numbers[0], numbers[1], numbers[2])
		return b.Number(result[0])
	}
	key := opKey{kind: op.Kind, n: op.N, bits: math.Float64bits(op.Value)}
	copy(key.args[:], op.Args)
	if ref, ok := b.made[key]; ok {
		return ref
	}
	if b.made == nil {
		b.made = map[opKey]Ref{}
	}
	b.made[key], b.List = Ref(len(b.List)), append(b.List, op)
	return b.made[key]
}
