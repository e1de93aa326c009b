// Package circuit holds a neuron's update as a chip computes it: a list of
// operations on integers, each as wide as its value can get. Binary points,
// roundings and the refractory time have all been turned into these operations,
// so the emulator and the Verilog have the same few things to implement.
package circuit

// MaxBits is the widest that a value may be, with a sign.
const MaxBits = 128

// A Circuit takes one neuron through one step.
type Circuit struct {
	State, Params []Port   // the fields of a word, from bit 0 up
	InputBits     int      // of a ring slot
	TableBits     int      // of a word of the table that Lookup reads; 0 without one
	Counters      []string // what each counter of clipped values is about

	Ops   []Op  // each after its operands, and none unused
	Next  []Ref // the new value of each field of the state, within its range
	Fires Ref   // 1 or 0
}

// A Port is a field of a word.
type Port struct {
	Name   string // of lower-case letters, digits and underscores
	Bits   int
	Signed bool
}

// A Ref is the index of an operation, and stands for its value.
type Ref int32

// A Kind is what an operation does with its operands a, b and c.
type Kind uint8

// The kinds of operation. All are exact, and a truth value is 1 or 0.
const (
	Const  Kind = iota // N
	State              // field N of the state before the step
	Param              // field N of the parameters
	Input              // what is due in the step, with the Poisson input: excitatory if N is 0, and else inhibitory
	Random             // 32 random bits: word N%2 of the neuron's draw N/2 in this step

	Add    // a + b
	Sub    // a - b
	Mul    // a * b
	Left   // a * 2^N
	Right  // a / 2^N, rounded down
	LeftBy // a * 2^b, where b is not negative
	Low    // the low N bits of a, without a sign
	Min    // the lesser of a and b
	Max    // the greater of a and b
	Less   // a < b
	Equal  // a == b
	Select // b if a is not 0, and else c
	Lookup // word a of the table

	// Saturate and Wrap bring a into the range of the operation's Bits and Signed.
	// If it lay outside and b is not 0, counter N goes up.
	Saturate
	Wrap
)

// An Op is one operation.
type Op struct {
	Kind Kind
	Args []Ref
	N    int64

	// Its value fits so many bits, the sign included if it can be negative.
	Bits   int
	Signed bool
}

// SignedBits returns the width of the value in two's complement.
func (op *Op) SignedBits() int {
	if op.Signed {
		return op.Bits
	}
	return op.Bits + 1
}

// Operands returns the arguments that decide the value.
func (op *Op) Operands() []Ref {
	if op.Kind == Saturate || op.Kind == Wrap {
		return op.Args[:1]
	}
	return op.Args
}

// Draws returns how many pairs of random words the circuit takes. Draw d of
// neuron i in step k is Threefry's two words for the counter (i, k), under the
// rounding key with d added to its low half, modulo 2^32.
func (c *Circuit) Draws() int {
	draws := 0
	for _, op := range c.Ops {
		if op.Kind == Random {
			draws = max(draws, int(op.N)/2+1)
		}
	}
	return draws
}
