// Package vocab is the one table of what NEST, PyNN, Brian and published data call the
// columns of users' files, in which units they give them, and which values are hard
// to believe without a unit. docs/networks.md lists the names.
package vocab

import (
	"slices"
	"strings"

	"github.com/spikefit/spikefit/network/internal/table"
)

func names(list string) []string { return strings.Fields(list) }

// pyNNUnits gives PyNN's unit for each of ours that differs.
var pyNNUnits = map[string]string{"pA": "nA", "pF": "nF", "nS": "uS"}

var (
	notes = names("note notes comment comments remark remarks description")
	runs  = names("trial trials trial_id trial_index sample sample_id sample_index repeat repetition " +
		"experiment exp_name run run_id episode epoch batch session seed")
)

// neuron is the column that says which neuron a row is about. The empty name is that
// of pandas' index.
func neuron(required bool) table.Column {
	return table.Column{
		Required: required,
		Names:    names("neuron neurons neuron_id neuron_index id i sender senders gid node_id node_ids global_id cell"),
		Spare: append(names("neuron_idx neuron_ids neuron_number cell_id cell_index unit_id root_id flywire_id body_id "+
			"address addr ids indices index idx unnamed_0 neuron_name"), ""),
	}
}

// The columns of a table of synapses.
const (
	Source = iota
	Target
	Weight
	Delay
	Contacts
	SourcePopulation
	TargetPopulation
	Model // NEST's
	// These may give the sign.
	Sign
	Receptor
	Transmitter
	Kind
	IsExcitatory
	IsInhibitory
)

// doubtfulWeights gives, by unit, the size that some weight must reach if the file
// does not say the unit. Each moves a usual neuron by about 0.02 mV, and smaller ones
// are likely to be in PyNN's nA or µS, or in Brian's SI units.
var doubtfulWeights = map[string]float64{"pA": 10, "nS": 0.1, "mV": 0.02}

// doubtfulDelay is the mean in ms from which delays without a unit are more likely in µs.
const doubtfulDelay = 100

// Synapses returns the schema of a table of synapses whose weights are wanted in a
// unit. weightUnit and delayUnit are those that the user gave, if any.
func Synapses(unit, weightUnit, delayUnit string) table.Schema {
	return table.Schema{
		Columns: []table.Column{
			Source: {
				Required: true,
				Names:    names("source sources src pre i from source_id pre_id source_node_id presynaptic_index"),
				Spare: names("pre_idx pre_index source_idx source_index src_idx pre_neuron source_neuron src_neuron from_neuron " +
					"presynaptic presynaptic_neuron src_id from_id presynaptic_id pre_root_id pre_pt_root_id bodyid_pre origin"),
			},
			Target: {
				Required: true,
				Names:    names("target targets tgt dst post j to target_id post_id target_node_id postsynaptic_index"),
				Spare: names("post_idx post_index target_idx target_index dst_idx post_neuron target_neuron dst_neuron to_neuron " +
					"postsynaptic postsynaptic_neuron dest destination dst_id to_id postsynaptic_id post_root_id post_pt_root_id bodyid_post"),
			},
			Weight: {
				Names: names("weight weights w syn_weight"),
				Unit:  unit, PyNNUnit: pyNNUnits[unit], Stated: weightUnit, UnitKey: "weight_unit", Least: doubtfulWeights[unit],
			},
			Delay:            {Names: names("delay delays d"), Unit: "ms", Stated: delayUnit, UnitKey: "delay_unit", Most: doubtfulDelay},
			Contacts:         {Names: names("count"), Spare: names("counts syn_count synapse_count nsyns n_syn n_synapses num_synapses synapses contacts multiplicity connectivity number_of_connections nbr")},
			SourcePopulation: {Names: names("source_population"), Spare: names("source_pop src_pop src_population pre_population pre_pop from_population from_pop")},
			TargetPopulation: {Names: names("target_population"), Spare: names("target_pop tgt_pop dst_pop dst_population post_population post_pop to_population to_pop")},
			Model:            {Names: names("synapse_model")},
			Sign:             {Names: names("sign"), Spare: names("polarity ei exc_inh")},
			Receptor:         {Names: names("receptor"), Spare: names("receptor_type")},
			Transmitter:      {Names: names("transmitter"), Spare: names("neurotransmitter nt_type nt")},
			Kind:             {Names: names("type"), Spare: names("synapse_type syn_type connection_type edge_type kind")},
			IsExcitatory:     {Names: names("excitatory"), Spare: names("is_excitatory is_exc")},
			IsInhibitory:     {Names: names("inhibitory"), Spare: names("is_inhibitory is_inh")},
		},
		Harmless: slices.Concat(notes, names("name label "+
			"port synapse_id synapse_modelid target_thread sizeof dx dy dz "+ // NEST
			"n_incoming n_outgoing lastupdate "+ // Brian
			"edge_id excitatory_x_connectivity")),
		Splits: runs,
		Refused: []table.Refusal{{
			Names:  names("u tau_rec tau_fac tau_facil"),
			Why:    "is of a synapse that depresses or facilitates, which spikefit does not have",
			Unless: "If static synapses will do",
		}},
	}
}

// Signs gives the sign of the words, in lower case, that need no key to explain them.
// A word with no sign is 0. Glutamate is absent, since it inhibits in some animals.
var Signs = func() map[string]int {
	signs := map[string]int{}
	for sign, words := range map[int]string{
		+1: "excitatory excitation exc ex e positive ampa nmda ach acetylcholine",
		-1: "inhibitory inhibition inh i negative gaba gabaa gaba_a gabab gaba_b glycine",
		0:  "chemical send static static_synapse staticsynapse",
	} {
		for _, word := range names(words) {
			signs[word] = sign
		}
	}
	return signs
}()

// Symbols gives the signs that count only in the column Sign. In another, a dash may
// stand for nothing, and "in" for input.
var Symbols = map[string]int{"+": +1, "-": -1, "in": -1}

// GapJunctions lists the words for an electrical synapse, in lower case.
var GapJunctions = []string{"electrical", "electric", "gap", "gapjunction", "gap junction", "gap_junction", "generic_gj", "gj", "ej"}

// The columns of a table of spikes.
const (
	Neuron = iota
	Time
	Step
	Offset
	Population
	Spikes
)

// SpikeTable returns the schema of a table of spikes. timeUnit is the one that the user
// gave, if any. A table for one population must not mix groups of neurons.
func SpikeTable(timeUnit string, onePopulation bool) table.Schema {
	s := table.Schema{
		Columns: []table.Column{
			Neuron:     neuron(true),
			Time:       {Names: names("time times t timestamp timestamps spike_time spike_times"), Unit: "ms", Stated: timeUnit, UnitKey: "time_unit"},
			Step:       {Names: names("time_step time_steps step"), Spare: names("steps")},
			Offset:     {Names: names("time_offset"), Spare: names("offsets"), Unit: "ms"},
			Population: {Names: names("population pop"), Spare: names("population_name pop_name")},
			Spikes:     {Names: names("count"), Spare: names("counts multiplicity n_spikes spike_count spikes spike fired")},
		},
		Harmless: notes,
		Splits:   slices.Concat(runs, names("polarity p sign")),
		Refused: []table.Refusal{{
			Names:  names("v_m v voltage i_syn_ex i_syn_in i_syn g_ex g_in u_m"),
			Why:    "shows that this is a multimeter's file, whose rows are no spikes; give the spike recorder's",
			Unless: "If each row is a spike",
		}, {
			Names:  names("weights weight"),
			Why:    "shows that this is a weight recorder's file, or that the spikes have weights of their own; give the spike recorder's",
			Unless: "If each row is one plain spike",
		}},
	}
	if onePopulation {
		s.Splits = append(s.Splits, names("layer group")...)
	}
	return s
}

// NESTIDs lists the names of the column Neuron that show its numbers to be NEST's ids.
var NESTIDs = names("sender senders gid")

// RowNumbers lists the names of the column Neuron that may also just count the rows.
var RowNumbers = append(names("index idx unnamed_0"), "")
