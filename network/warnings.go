package network

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/internal/prose"
)

// UnusedInput returns a warning for each spike source that lists spikes after the end
// of Transient and Duration, which a run leaves out.
func (n *Network) UnusedInput() (warnings []string) {
	last := n.Steps(n.Transient) + n.Steps(n.Duration)
	for _, p := range n.Populations {
		var late int
		var latest float64
		for _, s := range p.Spikes {
			if n.Steps(s.Time) > last {
				late, latest = late+1, max(latest, s.Time)
			}
		}
		if late > 0 {
			warnings = append(warnings, fmt.Sprintf("the run ends at %s, and leaves out %s of the %s of %s, which go on to %s",
				prose.ModelTime(n.Transient+n.Duration), prose.Count(late), prose.Plural(len(p.Spikes), "input spike"), p.Name, prose.ModelTime(latest)))
		}
	}
	return warnings
}

// warnOfIdle warns of a population that looks like a Poisson source and is none.
func (l *loader) warnOfIdle() {
	reached := make([]bool, len(l.net.Populations))
	for _, p := range l.net.Projections {
		reached[p.To] = true
	}
	for i, p := range l.net.Populations {
		if p.Rate > 0 && !p.Source && !reached[i] && p.Poisson.Rate == 0 && p.restsQuietly() {
			l.session.Warnf("%s states a rate and has no input, so it will be silent; for sources that fire at that rate, write \"poisson_source: %g Hz\" in place of \"rate\"", p.Name, p.Rate)
		}
	}
}

// restsQuietly reports whether the neurons are alike, get no constant current, and
// rest below their threshold.
func (p *Population) restsQuietly() bool {
	values := map[string]float64{"e_l": math.Inf(-1)}
	for _, parameter := range p.listable() {
		values[parameter.Name] = parameter.Value
	}
	return !p.Listed() && values[constantCurrent] == 0 && values["e_l"] < values["v_th"]
}
