package main

import (
	"errors"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// outFlag adds --out, the folder for a command's files.
func outFlag(cmd *cobra.Command, dst *string) {
	cmd.Flags().StringVarP(dst, "out", "o", filepath.Join("spikefit-out", cmd.Name()), "write files to the folder `DIR`")
	must(cmd.MarkFlagDirname("out"))
}

// seedFlag adds --seed.
func seedFlag(cmd *cobra.Command, dst *uint64) {
	cmd.Flags().Uint64Var(dst, "seed", 1, "the seed `N` that fixes synapses, initial voltages and input")
}

// A modelTime is a flag that holds a span of model time.
type modelTime struct {
	ms  float64
	set bool
}

func (t *modelTime) Type() string { return "TIME" }

func (t *modelTime) String() string {
	if !t.set {
		return ""
	}
	return strconv.FormatFloat(t.ms, 'g', -1, 64) + "ms"
}

// Set takes a bare number as ms, as a network file does.
func (t *modelTime) Set(s string) error {
	s = strings.ReplaceAll(s, " ", "")
	if _, err := strconv.ParseFloat(s, 64); err == nil {
		s += "ms"
	}
	d, err := time.ParseDuration(strings.Replace(s, "min", "m", 1))
	if err != nil || d < 0 {
		return errors.New("give a time such as 500ms, 10s or 15min")
	}
	*t = modelTime{float64(d) / float64(time.Millisecond), true}
	return nil
}

// must stops on a mistake in the definition of a command.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
