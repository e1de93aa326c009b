package report

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// Faults names in a few words what keeps a design from being sound, or nothing.
func Faults(fits bool, c emulator.Counters) string {
	var found []string
	if !fits {
		found = append(found, "does not fit")
	}
	if c.Overruns > 0 {
		found = append(found, "overruns its clock")
	} else if c.LateSpikes > 0 {
		found = append(found, "serves spikes late")
	}
	if c.DroppedSpikes > 0 {
		found = append(found, "drops spikes")
	}
	return list(found)
}

// qualify adds the faults of a design, if it has any, to the word of its verdict.
func qualify(word string, t tone, faults string) (string, tone) {
	switch {
	case faults == "":
		return word, t
	case t == good:
		return word + ", BUT " + strings.ToUpper(faults), unsure
	}
	return word + ", AND " + strings.ToUpper(faults), t
}

// timingFault describes the spikes that were not served in time, or nothing.
func timingFault(c emulator.Counters) string {
	counts := LossList(emulator.Counters{DroppedSpikes: c.DroppedSpikes, LateSpikes: c.LateSpikes, Overruns: c.Overruns})
	switch {
	case c.OnTime():
		return ""
	case c.Overruns+c.LateSpikes > 0:
		return "The chip does not keep up with its clock: " + counts + "."
	}
	return "The chip has no room for all spikes: " + counts + "."
}

// otherLosses lists the losses that leave a design sound, or that its misfits tell of.
func otherLosses(c emulator.Counters) string {
	c.DroppedSpikes, c.LateSpikes, c.Overruns = 0, 0, 0
	return LossList(c)
}

// describeCure says what removes a fault of timing, and how sure that is.
func describeCure(c *validate.Cure) string {
	switch {
	case c == nil:
		return ""
	case c.Tried:
		return fmt.Sprintf("With %s, a run of the same seed lost nothing. Other seeds may need more.", list(c.Settings))
	}
	return fmt.Sprintf("This run's spikes need %s. That is an estimate, since the losses changed the activity.", list(c.Settings))
}

func describeMisfit(e hw.FitError) string {
	return fmt.Sprintf("The network needs %s %s, and the chip allows %s; %s.", prose.Count(e.Need), e.Resource, prose.Count(e.Have), e.Remedy)
}

var raiseTo = regexp.MustCompile(`raise ([\w.]+) to (\d+)`)

// misfitSettings returns the settings that the remedies of misfits spell out.
func misfitSettings(misfits []hw.FitError) (settings []string) {
	for _, e := range misfits {
		if m := raiseTo.FindStringSubmatch(e.Remedy); m != nil {
			settings = append(settings, m[1]+"="+m[2])
		}
	}
	return settings
}
