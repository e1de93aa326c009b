package slurm

import (
	"fmt"
	"regexp"
	"slices"
)

var (
	// An option holds its value, so that sbatch takes no argument for the script.
	oneOption = regexp.MustCompile(`^--?[A-Za-z][^\s=]*(=|$)`)
	// reserved are the options on which the tracking of tasks rests.
	reserved     = regexp.MustCompile(`^(--(array|chdir|output|error|wrap|wait|test-only)(=|$)|-[aDoeW])`)
	memoryOption = regexp.MustCompile(`^--mem(-per-[cg]pu)?=`)
)

// CheckOptions refuses options for sbatch that would break the tracking of tasks.
func CheckOptions(options []string) error {
	for _, option := range options {
		if !oneOption.MatchString(option) {
			return fmt.Errorf("%q is not one option of sbatch; join each option to its value, as in --sbatch=--qos=long", option)
		}
		if reserved.MatchString(option) {
			return fmt.Errorf("spikefit could not follow its tasks with sbatch's option %s; leave it out", option)
		}
	}
	return nil
}

// memory returns the option for the guess, if there is room for it.
func (c *Cluster) memory() []string {
	if c.Memory == "" || slices.ContainsFunc(c.Options, memoryOption.MatchString) {
		return nil
	}
	return []string{"--mem=" + c.Memory}
}
