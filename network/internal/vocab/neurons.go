package vocab

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/network/internal/table"
)

// A Parameter is a value that each neuron may have for itself.
type Parameter struct {
	Name, Unit string  // ours, which are NEST's
	Value      float64 // that the neurons have without a table
}

// foreign gives, for each of our names, PyNN's and then those that are usual in Brian
// and elsewhere. A name that means different things to different people is absent.
var foreign = map[string]struct{ pyNN, others string }{
	"v0":         {"v", "v_initial initial_v v_start"},
	"i_e":        {"i_offset", "bias i_bias i_ext i_dc i_const i_app i_inj current"},
	"c_m":        {"cm", "capacitance c_mem"},
	"tau_m":      {"tau_m", "tau_mem tau_membrane"},
	"tau_syn_ex": {"tau_syn_E", "tau_syn_exc tau_ex tau_exc tau_e"},
	"tau_syn_in": {"tau_syn_I", "tau_syn_inh tau_in tau_inh tau_i"},
	"e_l":        {"v_rest", "e_leak v_leak"},
	"v_th":       {"v_thresh", "v_threshold threshold v_thr v_t"},
	"v_reset":    {"v_reset", "reset"},
	"t_ref":      {"tau_refrac", "tau_ref t_refrac refractory"},
	"g_l":        {"g_leak", ""},
	"e_ex":       {"e_rev_E", "e_exc e_e"},
	"e_in":       {"e_rev_I", "e_inh e_i"},
	"v_peak":     {"v_spike", "v_cut"},
	"a":          {"a", ""},
	"b":          {"b", ""},
	"u_m":        {"u", ""},
}

// doubt is how many times smaller or larger than usual a column's values must be to
// suggest another unit. Those differ by a thousand at least.
const doubt = 200

// usual returns a magnitude that makes sense for one of a population's parameters, or 0.
// It follows the population's own values, so that a model in units of its own raises no doubt.
func usual(p Parameter, all []Parameter) float64 {
	size := func(p Parameter) float64 {
		if x := math.Abs(p.Value); x < math.Inf(1) {
			return x
		}
		return 0
	}
	own, kin := size(p), 0.0
	for _, other := range all {
		if p.Unit == "mV" && other.Unit == "mV" {
			kin = max(kin, size(other))
		} else if p.Unit == "pA" && other.Name == "c_m" && other.Unit == "pF" {
			kin = 2 * size(other) // the current that moves the voltage by 2 mV in a ms
		}
	}
	switch {
	case p.Unit == "":
		return 0
	case p.Unit == "mV": // no voltage in V reaches 0.1
		return min(cmp.Or(own, kin), 20)
	case p.Unit == "ms" && (own == 0 || own >= 0.1):
		return max(own, 10)
	case own > 0 && kin > 0:
		return min(own, kin)
	}
	return cmp.Or(own, kin)
}

// Neurons returns the schema of a table with a row for each neuron: the column Neuron,
// and then one for each parameter.
func Neurons(parameters []Parameter) table.Schema {
	s := table.Schema{
		Columns:  []table.Column{neuron(false)},
		Harmless: slices.Concat(notes, names("name label model n t dt t_in_timesteps lastspike not_refractory")), // and Brian's
		Splits:   slices.Concat(runs, names("population pop")),
	}
	for _, p := range parameters {
		// A model's own name goes before any other meaning of it.
		for i := range s.Columns {
			c := &s.Columns[i]
			c.Names = slices.Concat(c.Names[:1], slices.DeleteFunc(c.Names[1:], func(name string) bool { return name == p.Name }))
		}
		f, size := foreign[p.Name], usual(p, parameters)
		c := table.Column{Names: []string{p.Name}, Spare: names(f.pyNN + " " + f.others), Unit: p.Unit, PyNNName: f.pyNN, Least: size / doubt}
		if p.Name == "v0" {
			c.Names = append(c.Names, "v_m", "v_init")
		}
		if p.Name != "a" { // PyNN keeps this one conductance in nS
			c.PyNNUnit = pyNNUnits[p.Unit]
		}
		// Under PyNN's name a value may still be in our unit, and a time may be in µs.
		if c.PyNNName != "" && c.PyNNUnit != "" || p.Unit == "ms" {
			c.Most = size * doubt
		}
		s.Columns = append(s.Columns, c)
	}
	return s
}

// Ours returns our name for another tool's name of a parameter, or "". If that tool
// is PyNN and its unit differs, it returns that too.
func Ours(name string, parameters []Parameter) (ours, unit string) {
	s := Neurons(parameters)
	m := s.Match(name)
	if m.Column < 1 {
		return "", ""
	}
	c := s.Columns[m.Column]
	if strings.EqualFold(name, c.PyNNName) {
		unit = c.PyNNUnit
	}
	return c.Names[0], cmp.Or(m.Unit, unit)
}
