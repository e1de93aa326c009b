package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
)

// commands holds the constructor of each subcommand.
var commands = []func(*app) *cobra.Command{
	newCompareCommand, newRunCommand, newSizeCommand, newExportCommand, newVerifyCommand,
	newSweepCommand, newSearchCommand, newLUTCommand, newTheoryCommand, newShowCommand,
	newTaskCommand,
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "spikefit",
		Short: "Fit a spiking network to a neuromorphic chip",
		Long: `Does my network fit this chip? Does it still behave? What do I load into the memories?

spikefit runs a spiking network on a float64 golden model and on a cycle-accurate emulation of a
chip, and compares the two. NETWORK and CHIP are each a built-in name (see "spikefit show") or a
YAML, JSON or TOML file.

Exit codes: 0 done or pass; 1 fail, does not fit or does not verify; 2 bad input or an error;
3 inconclusive.`,
		Example: `  spikefit compare
  spikefit compare network.yaml --chip fpga --set weights.bits=4
  spikefit search network.yaml --chip fpga --vary weights.bits=1..8`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			a.command = cmd
			return a.checkFlags()
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", fmt.Sprintf(".FlagUsagesWrapped %d ", report.Width)))
	root.SetVersionTemplate("spikefit {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print the result as JSON")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no progress, notes or warnings")
	flags.IntVar(&a.threads, "threads", 0, "use `N` threads (default: one for each CPU); results do not depend on it")
	for _, newCommand := range commands {
		cmd := newCommand(a)
		cmd.Flags().SortFlags = false
		root.AddCommand(cmd)
	}
	addCompletion(root)
	return root
}

// addCompletion adds cobra's completion command, with an example.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			cmd.Example = "  source <(spikefit completion bash)"
		}
	}
}

// maxThreads is far above any machine's cores, and far below what would
// exhaust its memory.
const maxThreads = 4096

// checkFlags validates the flags that every command takes.
func (a *app) checkFlags() error {
	if a.threads < 0 || a.threads > maxThreads {
		return fmt.Errorf("--threads is %d; give 1 to %d, or 0 for one for each CPU", a.threads, maxThreads)
	}
	if a.threads == 0 {
		a.threads = runtime.GOMAXPROCS(0)
	}
	return nil
}

// arguments accepts one argument for each name. Those in brackets, such as
// "[NETWORK]", may be left out.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q; usage: %s", args[len(names)], cmd.UseLine())
		case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
			return fmt.Errorf("%s is missing; usage: %s", names[len(args)], cmd.UseLine())
		}
		return nil
	}
}

// version is the module version that the Go toolchain stamped on the binary.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
