package mapping

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/weights"
)

// A Report is what an hw.Image says of its compilation.
type Report struct {
	Synapses int64
	Losses   []image.Loss
	Warnings []string
	Misfits  []image.FitError
}

// Warn adds a warning, unless it is there already.
func (j *Job) Warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(j.Report.Warnings, warning) {
		j.Report.Warnings = append(j.Report.Warnings, warning)
	}
}

// Misfit records that a value was clipped to its field. Of those with one
// resource, the largest is kept.
func (j *Job) Misfit(e image.FitError) {
	i := slices.IndexFunc(j.Report.Misfits, func(old image.FitError) bool { return old.Resource == e.Resource })
	switch {
	case i < 0:
		j.Report.Misfits = append(j.Report.Misfits, e)
	case e.Need > j.Report.Misfits[i].Need:
		j.Report.Misfits[i] = e
	}
}

// ReportLosses lists the projections that suffered, and warns of each loss but
// that of zeroed weights, whose remedy takes the whole chip.
func (j *Job) ReportLosses() {
	for i, loss := range j.Losses {
		loss.Projection = weights.ProjectionName(j.Net, i)
		for _, class := range j.Weights.Classes[2*i:][:2] {
			loss.Synapses += class.Count
			loss.ZeroedWeights += class.Record.Zeroed
			loss.ClippedWeights += class.Record.Clipped
		}
		j.Report.Synapses += loss.Synapses - loss.LostSynapses
		suffered := loss.ZeroedWeights > 0
		for _, kind := range []struct {
			count int64
			what  string
		}{
			{loss.LostSynapses, "synapses find no place on the chip"},
			{loss.ClippedWeights, "weights are clipped to the largest that can be stored"},
			{loss.ClippedDelays, "delays are clipped to what the chip can do"},
		} {
			if kind.count > 0 {
				j.Warn("%s: %d of %d %s", loss.Projection, kind.count, loss.Synapses, kind.what)
				suffered = true
			}
		}
		if loss.ClippedWeights > 0 {
			j.Misfit(j.Weights.Misfit(i))
		}
		if suffered {
			j.Report.Losses = append(j.Report.Losses, loss)
		}
	}
}

// addLosses adds what one worker counted.
func (j *Job) addLosses(losses []image.Loss) {
	for i, loss := range losses {
		sum := &j.Losses[i]
		sum.LostSynapses += loss.LostSynapses
		sum.ClippedDelays += loss.ClippedDelays
	}
}
