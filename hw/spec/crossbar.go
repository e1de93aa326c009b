package spec

// Crossbar describes the synapse array of a crossbar core. With a crossbar,
// core.neurons counts circuits. A count of 0 means 1, and a limit of 0 no limit.
type Crossbar struct {
	LabelBits int `key:"label_bits"` // a row tells 2^LabelBits sources apart
	Circuits  int `key:"circuits"`   // joined into one neuron
	Parts     int `key:"parts"`      // into which a neuron's circuits fall, each with rows of its own
	Rows      int `key:"rows"`       // limit, in each part

	BusSources int  `key:"bus_sources"` // that share an event bus; 0 means 2^LabelBits
	DriverRows int  `key:"driver_rows"` // that one driver feeds, all from one bus
	Chain      int  `key:"chain"`       // limit of the drivers of a core on one bus
	Lanes      int  `key:"lanes"`       // a core's buses take turns on these, and each reaches its share of the rows
	Compensate bool `key:"compensate"`  // the weights that are left make up for the lost ones

	Delay       float64 `key:"delay" unit:"ms"`        // of every route, in model time; with 0 each synapse stores its own
	HopDelay    float64 `key:"hop_delay" unit:"ms"`    // added for each chip on the route
	DelaySpread float64 `key:"delay_spread" unit:"ms"` // deviation from route to route
}

// Columns returns the synapses in one row of a core with so many neurons.
func (s Crossbar) Columns(neurons int) int { return neurons * (max(s.Circuits, 1) / max(s.Parts, 1)) }
