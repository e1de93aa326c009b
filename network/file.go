package network

import "github.com/spikefit/spikefit/internal/config"

// The types in this file are the network file's grammar. Their comments are the
// descriptions in docs/schemas/network.schema.json.

// A networkFile describes a spiking network.
type networkFile struct {
	Version     int              `key:"version"`                 // Version of the file format: 1.
	Name        string           `key:"name"`                    // Name in reports; by default the file's.
	Description string           `key:"description"`             // One line about the network.
	Step        float64          `key:"dt" unit:"ms"`            // Time step.
	Duration    float64          `key:"duration" unit:"ms"`      // Default observed time, after the transient.
	Transient   float64          `key:"transient" unit:"ms"`     // Default time to discard at the start.
	Neuron      neuronKeys       `key:"neuron"`                  // Neuron model and parameters of all populations.
	Populations []populationKeys `key:"populations" need:"true"` // Groups of neurons or spike sources.
	Projections []projectionKeys `key:"projections"`             // Synapses from one population to another.
	Connections *connectionsKeys `key:"connections"`             // One list of synapses with global ids, as NEST gives them.
}

type neuronKeys struct {
	At    *config.Node
	Model string `key:"model"` // A built-in model or a file; by default iaf_psc_exp. The other keys are its parameters.
}

func (neuronKeys) ShorthandKey() string { return "model" }
func (neuronKeys) OtherKeys()           {}

type populationKeys struct {
	At       *config.Node
	Name     string            `key:"name" need:"true"`         // Name, unique in the network.
	Size     int               `key:"size" need:"true"`         // Number of neurons.
	Neuron   neuronKeys        `key:"neuron"`                   // Neuron model and parameters that differ from the network's.
	V0       *distributionKeys `key:"v0" unit:"mV"`             // Initial potential; by default e_l.
	Ie       float64           `key:"i_e" unit:"any"`           // Constant input current.
	Poisson  poissonKeys       `key:"poisson"`                  // Independent random input to each neuron.
	Rate     float64           `key:"rate" unit:"Hz"`           // Mean firing rate at full scale; only scaling uses it.
	FirstID  *int64            `key:"first_id"`                 // Global id of the first neuron; by default ids run on from 1.
	File     string            `key:"file"`                     // Table of per-neuron values: neuron, then v0, i_e or neuron keys.
	Spikes   string            `key:"spikes"`                   // List (neuron, time_ms) or raster of spikes to replay; makes this a spike source.
	Fires    *float64          `key:"poisson_source" unit:"Hz"` // Rate at which each neuron fires at random; makes this a spike source.
	TimeUnit string            `key:"time_unit"`                // Unit of the spike times (ms, s, us, steps, or a tick such as 10 ns), if the table does not say.
	Rows     string            `key:"rows" enum:"step,neuron"`  // What the rows of a raster of spikes stand for.
	Labels   bool              `key:"labels"`                   // The numbers by which tables give the neurons are ids with gaps, and not indices.
	tableKeys
}

type poissonKeys struct {
	Rate   float64 `key:"rate" unit:"Hz" need:"true"`    // Total rate for each neuron.
	Weight float64 `key:"weight" unit:"any" need:"true"` // Weight of each input spike.
}

type projectionKeys struct {
	At          *config.Node
	From        string            `key:"from" need:"true"`                      // Source population.
	To          config.Words      `key:"to" need:"true"`                        // Target population, or a list of them.
	Indegree    int64             `key:"indegree"`                              // Number of synapses onto each target.
	Total       int64             `key:"total"`                                 // Number of synapses in all.
	Probability float64           `key:"probability"`                           // Probability that a pair is connected.
	File        string            `key:"file"`                                  // List of synapses, or matrix of weights.
	Weight      *distributionKeys `key:"weight" unit:"any"`                     // Weight, in the unit of the target's model; negative ones inhibit.
	Delay       *distributionKeys `key:"delay" unit:"ms"`                       // Delay.
	Receptor    string            `key:"receptor" enum:"excitatory,inhibitory"` // With inhibitory, the file's weights inhibit whichever sign they have.
	Rows        string            `key:"rows" enum:"source,target"`             // What the rows of the matrix stand for.
	DelayFile   string            `key:"delay_file"`                            // Matrix of delays, which lies as that of the weights does.
	DelayArray  string            `key:"delay_array"`                           // Name of the matrix of delays in a .npz file.
	synapseKeys
}

type connectionsKeys struct {
	At     *config.Node
	File   string            `key:"file" need:"true"`  // Table of synapses: source, target, weight, delay.
	Ignore []int64           `key:"ignore_ids"`        // Ids of devices, such as recorders, whose rows are left out.
	Weight *distributionKeys `key:"weight" unit:"any"` // Weight of all synapses, if the table has none.
	Delay  *distributionKeys `key:"delay" unit:"ms"`   // Delay of all synapses, if the table has none.
	synapseKeys
}

func (connectionsKeys) ShorthandKey() string { return "file" }

type synapseKeys struct {
	WeightUnit string       `key:"weight_unit"` // Unit of the file's weights, if the file does not say.
	DelayUnit  string       `key:"delay_unit"`  // Unit of the file's delays, if the file does not say.
	Excitatory config.Words `key:"excitatory"`  // Words in a column of signs or transmitters that mean an excitatory synapse.
	Inhibitory config.Words `key:"inhibitory"`  // Words in a column of signs or transmitters that mean an inhibitory synapse.
	Magnitudes bool         `key:"magnitudes"`  // The weights' own signs do not count, only the receptor or a column of signs.
	PerContact bool         `key:"per_contact"` // A weight is that of one contact, and the table's counts multiply it.
	tableKeys
}

type tableKeys struct {
	Columns []string     `key:"columns"`                    // Names of the table's columns, replacing its header; "-" skips one.
	Skip    config.Words `key:"skip_columns"`               // Columns to leave out without a warning.
	Where   config.Words `key:"where"`                      // Only rows with these values are read, each written as column=value.
	Array   string       `key:"array"`                      // Name of the array to take from a .npz file that holds several.
	Units   string       `key:"units" enum:"nest,pynn,si"`  // System of units for values whose unit nothing else states.
	First   *int64       `key:"first_index"`                // Number that the table gives the first neuron of a population; by default 0.
	Decimal string       `key:"decimal" enum:"point,comma"` // Decimal mark of the table, if it is ambiguous.
}

type distributionKeys struct {
	At        *config.Node
	Constant  float64     `key:"constant"`  // Always this value.
	Normal    momentsKeys `key:"normal"`    // Normal distribution.
	Lognormal momentsKeys `key:"lognormal"` // Lognormal distribution, by the mean and deviation of its values.
	Uniform   rangeKeys   `key:"uniform"`   // Uniform distribution.
}

func (distributionKeys) ShorthandKey() string { return "constant" }

type momentsKeys struct {
	Mean float64 `key:"mean" need:"true"` // Mean.
	Std  float64 `key:"std" need:"true"`  // Standard deviation.
}

type rangeKeys struct {
	Min float64 `key:"min" need:"true"` // Lowest value.
	Max float64 `key:"max" need:"true"` // Highest value.
}
