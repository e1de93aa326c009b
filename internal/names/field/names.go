package field

import "fmt"

// The fields of a synapse, and of a weight table.
var (
	Target     = Name{"target"}
	Label      = Name{"label"}
	Used       = Name{"used"}
	Inhibitory = Name{"inhibitory"}
	Delay      = Name{"delay"}
	Class      = Name{"class"}
	Spare      = Name{"spare"}
	Weight     = Name{"weight"}
	Entry      = Name{"entry"}
)

// The fields that lead from a spike to a core, and to its rows there.
var (
	Key         = Name{"key"}
	Mask        = Name{"mask"}
	Links       = Name{"links"}
	Take        = Name{"take"}
	Rows        = Name{"rows"}
	Bundles     = Name{"bundles"}
	Address     = Name{"address"}
	Length      = Name{"length"}
	Start       = Name{"start"}
	Table       = Name{"table"}
	TableStride = Name{"table_stride"}
)

// The fields of the Poisson input, beside Weight and Inhibitory.
var (
	Key0      = Name{"key0"}
	Key1      = Name{"key1"}
	Threshold = Name{"threshold"}
)

// The fields of the table of exp, and the one that mismatch adds to the parameters.
var (
	Base  = Name{"base"}
	Slope = Name{"slope"}
	Noise = Name{"noise"}
)

// The fields of buffers, and of a delay core.
var (
	Sum    = Name{"sum"}
	Index  = Name{"index"}
	Group  = Name{"group"}
	Neuron = Name{"neuron"}
	Resend = Name{"resend"}
	Spikes = Name{"spikes"}
)

// Cycles is the field of the test vector that holds the length of a step.
var Cycles = Name{"cycles"}

// Cores returns the field of a router that has a bit for each of the n-th 64 cores of its chip.
func Cores(n int) Name { return Name{fmt.Sprint("cores", n)} }
