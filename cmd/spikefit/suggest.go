package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spikefit/spikefit/cmd/internal/report"
)

// oneOffFlags are not carried from a command to the one that it suggests. An export
// has a duration too, but of its test vectors.
var oneOffFlags = map[string][]string{
	"":       {"json", "quiet", "threads", "out", "explain"},
	"export": {"duration"},
}

// suggester returns what makes the next commands for a network. They keep each
// flag that the running command was given, if they have it too.
func suggester(from *cobra.Command, network string) report.Suggest {
	return func(command string, flags ...string) []string {
		to, _, err := from.Root().Find([]string{command})
		must(err)
		args := []string{command, network}
		from.Flags().Visit(func(f *pflag.Flag) {
			replaced := slices.Contains(flags, "--"+f.Name)
			if f.Name == "set" { // settings add up, but another chip has none of them
				replaced = slices.Contains(flags, "--chip")
			}
			if !replaced && to.Flags().Lookup(f.Name) != nil && !slices.Contains(slices.Concat(oneOffFlags[""], oneOffFlags[command]), f.Name) {
				args = append(args, spell(f)...)
			}
		})
		return mergeSets(append(args, flags...))
	}
}

// spell returns the arguments that give a flag its value.
func spell(f *pflag.Flag) (args []string) {
	if values, ok := f.Value.(pflag.SliceValue); ok {
		for _, value := range values.GetSlice() {
			args = append(args, "--"+f.Name, value)
		}
		return args
	}
	switch value := f.Value.String(); {
	case f.NoOptDefVal == "":
		return []string{"--" + f.Name, value}
	case value != f.NoOptDefVal:
		return []string{"--" + f.Name + "=" + value}
	}
	return []string{"--" + f.Name}
}

// mergeSets joins all --set flags into one at the end, with the last value of each key.
func mergeSets(args []string) []string {
	var settings []string
	for i := slices.Index(args, "--set"); i >= 0; i = slices.Index(args, "--set") {
		for setting := range strings.SplitSeq(args[i+1], ",") {
			key, _, isSetting := strings.Cut(setting, "=")
			settings = slices.DeleteFunc(settings, func(old string) bool { return isSetting && strings.HasPrefix(old, key+"=") })
			settings = append(settings, setting)
		}
		args = slices.Delete(args, i, i+2)
	}
	if settings == nil {
		return args
	}
	return append(args, "--set", strings.Join(settings, ","))
}
