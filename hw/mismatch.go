package hw

import (
	"cmp"
	"math"

	"github.com/spikefit/spikefit/hw/internal/keys"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/internal/rng"
)

func validateMismatch(s MismatchSpec, state StateSpec) error {
	share := func(key string, value float64) error { return keys.Within("mismatch."+key, value, 0, 2) }
	return cmp.Or(
		share("tau_m", s.TauM), share("tau_syn_ex", s.TauSynEx), share("tau_syn_in", s.TauSynIn), share("t_ref", s.Refractory),
		share("e_l", s.Rest), share("v_th", s.Threshold), share("v_reset", s.Reset),
		share("gain_ex", s.GainEx), share("gain_in", s.GainIn), share("weight", s.Weight), share("noise", s.Noise),
		keys.Require(!neurons.Stray(s) || state.Scheme != HeldScheme, "state.scheme",
			"the scheme held takes neither mismatch nor noise; use exact, or leave all but mismatch.weight at 0"),
	)
}

// strayRows gives each synapse of a core its own strength.
type strayRows struct {
	Rows
	seed, core uint64
	spread     neurons.Spread
	whole      bool // slots are fixed-point
}

func (r *strayRows) Row(dst []Synapse, group, index int) ([]Synapse, error) {
	first := len(dst)
	dst, err := r.Rows.Row(dst, group, index)
	random := rng.New(rng.Key(r.seed, rng.Mismatch, mapping.OfSynapses, r.core, uint64(group), uint64(index)))
	for i := first; i < len(dst); i++ {
		if dst[i].Weight *= r.spread.Draw(&random); r.whole {
			dst[i].Weight = math.Round(dst[i].Weight)
		}
	}
	return dst, err
}
