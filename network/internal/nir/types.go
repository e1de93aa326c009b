package nir

// A Type is a kind of node, by NIR's name for it.
type Type string

// The types that become layers. x is a node's input, and all state starts at 0.
// IF, LIF and CubaLIF give 1 where v > v_threshold, and then reset v; elsewhere they
// give 0. I, LI and CubaLI give v.
const (
	Input     Type = "Input"
	Output    Type = "Output"    // gives x
	Threshold Type = "Threshold" // gives 1 where x > threshold, and else 0
	I         Type = "I"         // v += dt r x
	IF        Type = "IF"
	LI        Type = "LI" // v += dt/tau (v_leak - v + r x)
	LIF       Type = "LIF"
	CubaLI    Type = "CubaLI" // i += dt/tau_syn (w_in x - i); then as LI, with tau_mem, and the new i for x
	CubaLIF   Type = "CubaLIF"
)

// The linear types, which become edges. Convolutions and pooling are PyTorch's.
const (
	Linear    Type = "Linear"
	Affine    Type = "Affine"
	Scale     Type = "Scale"
	Conv1d    Type = "Conv1d"
	Conv2d    Type = "Conv2d"
	SumPool2d Type = "SumPool2d"
	AvgPool2d Type = "AvgPool2d" // padding counts as zeros
	Flatten   Type = "Flatten"
	Delay     Type = "Delay" // gives 0 until its delay has passed
	Port      Type = "port"  // the Input or Output of a nested graph, which gives x
)

const nested Type = "NIRGraph"

// A Param is a parameter that has a value for each neuron, by NIR's name for it.
type Param string

// The parameters.
const (
	R          Param = "r"
	Tau        Param = "tau"
	TauMem     Param = "tau_mem"
	TauSyn     Param = "tau_syn"
	WIn        Param = "w_in"
	VLeak      Param = "v_leak"
	VThreshold Param = "v_threshold"
	VReset     Param = "v_reset"
	Level      Param = "threshold" // of a Threshold
	Factor     Param = "scale"     // of a Scale
	Lag        Param = "delay"     // of a Delay
)

// defaults has the values of the parameters that older files lack.
var defaults = map[Param]float64{WIn: 1, VReset: 0}

var timeConstants = []Param{Tau, TauMem, TauSyn}

// A kind says how to read the nodes of a type.
type kind struct {
	layer  bool
	params []Param
	// read takes the node's other fields and sets its shape. If it is nil, there are
	// none, and the shape is that of the input.
	read func(*Node) error
}

var kinds = map[Type]kind{
	Input:     {layer: true, read: readInput},
	Output:    {layer: true},
	Threshold: {layer: true, params: []Param{Level}},
	I:         {layer: true, params: []Param{R}},
	IF:        {layer: true, params: []Param{R, VThreshold, VReset}},
	LI:        {layer: true, params: []Param{Tau, R, VLeak}},
	LIF:       {layer: true, params: []Param{Tau, R, VLeak, VThreshold, VReset}},
	CubaLI:    {layer: true, params: []Param{TauSyn, TauMem, R, VLeak, WIn}},
	CubaLIF:   {layer: true, params: []Param{TauSyn, TauMem, R, VLeak, WIn, VThreshold, VReset}},
	Linear:    {read: readDense},
	Affine:    {read: readDense},
	Scale:     {params: []Param{Factor}},
	Conv1d:    {read: func(n *Node) error { return readConv(n, 1) }},
	Conv2d:    {read: func(n *Node) error { return readConv(n, 2) }},
	SumPool2d: {read: readPool},
	AvgPool2d: {read: readPool},
	Flatten:   {read: readFlatten},
	Delay:     {params: []Param{Lag}},
	Port:      {},
}

// Spikes reports whether a node of the type gives only 0 and 1.
func (t Type) Spikes() bool { return t.Resets() || t == Threshold }

// Resets reports whether a node of the type follows a reset rule.
func (t Type) Resets() bool { return t == IF || t == LIF || t == CubaLIF }
