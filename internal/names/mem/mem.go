// Package mem names the memories of a core. Exports store these names.
package mem

// The memories of a core's neurons.
const (
	State   = "state"
	Params  = "params"
	Drive   = "drive"
	Poisson = "poisson"
	Exp     = "exp"
)

// The memories that lead from a spike to its weights.
const (
	Routes   = "routes"
	Blocks   = "blocks"
	RowIndex = "row_index"
	Rows     = "rows"
	Synapses = "synapses"
	Tables   = "tables"
)

// The buffers in which weights and spikes wait.
const (
	Ring  = "ring"
	Queue = "queue"
	Fired = "fired"
)

// The memories of a delay core.
const (
	Stages  = "stages"
	Waiting = "waiting"
)
