package memory

// A Kind says what bits are spent on. The memory budget sums by it.
type Kind string

// The kinds of bits.
const (
	WeightBits  Kind = "weights"
	TargetBits  Kind = "targets" // also signs, labels and table selectors
	DelayBits   Kind = "delays"
	HeaderBits  Kind = "row_headers"
	PaddingBits Kind = "padding"
	TableBits   Kind = "tables"
	NeuronBits  Kind = "neuron_state" // also parameters and the Poisson input
	RingBits    Kind = "ring_buffers"
	QueueBits   Kind = "queues"
	RoutingBits Kind = "routing"
)

// TotalBits is the key of the sum of all kinds.
const TotalBits Kind = "total"

// Kinds returns the kinds of bits in the order in which a budget lists them.
func Kinds() []Kind {
	return []Kind{WeightBits, TargetBits, DelayBits, HeaderBits, PaddingBits, TableBits, NeuronBits, RingBits, QueueBits, RoutingBits}
}
