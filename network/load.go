package network

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/interrupt"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/synapses"
	"github.com/spikefit/spikefit/neuron"
)

//go:embed builtin/*.yaml
var builtinFiles embed.FS

var builtins = config.Library{Files: builtinFiles, Dir: "builtin", What: "built-in network"}

// Builtins returns the names of the built-in networks, sorted.
func Builtins() []string { return builtins.Names() }

// Builtin returns the text of a built-in network's file.
func Builtin(name string) ([]byte, bool) { return builtins.Text(name) }

// Load is [LoadContext] without a way to stop it.
func Load(nameOrPath string) (*Network, error) { return LoadContext(context.Background(), nameOrPath) }

// LoadContext returns a built-in network, or reads a YAML, JSON or TOML file and the
// tables and matrices that it names. The result has passed [Network.Validate].
func LoadContext(ctx context.Context, nameOrPath string) (*Network, error) {
	return interrupt.Run(ctx, func() (*Network, error) { return load(ctx, nameOrPath) })
}

func load(ctx context.Context, nameOrPath string) (*Network, error) {
	root, err := builtins.Read(nameOrPath, "")
	if err != nil {
		return nil, err
	}
	l := &loader{ctx: ctx, root: root, dir: filepath.Dir(nameOrPath), index: map[string]int{}}
	if err := l.load(); err != nil {
		return nil, l.locate(err)
	}
	return l.net, nil
}

// A loader turns one network file into a Network.
type loader struct {
	root  *config.Node
	dir   string
	file  networkFile
	net   *Network
	index map[string]int // of each population by name

	origins []int // of each projection, its place in the file's list

	ctx     context.Context
	session input.Session
	roster  *roster.Roster
	ledger  *synapses.Ledger
}

func (l *loader) load() error {
	if err := config.CheckVersion(l.root); err != nil {
		return err
	}
	l.file = networkFile{Step: 0.1, Duration: 10_000}
	f := &l.file
	if err := config.Decode(l.root, f); err != nil {
		return err
	}
	l.net = &Network{Name: cmp.Or(f.Name, config.Stem(l.root.File)), Description: f.Description}
	l.net.Step, l.net.Duration, l.net.Transient = f.Step, f.Duration, f.Transient
	if _, builtin := Builtin(l.root.File); !builtin {
		l.net.Files = []string{l.root.File}
	}
	if err := l.addPopulations(); err != nil {
		return err
	}
	for i, keys := range f.Projections {
		if err := l.addProjections(i, keys); err != nil {
			return err
		}
	}
	// The files are checked against the sizes and the step, so those come first.
	if err := l.net.Validate(); err != nil {
		return err
	}
	if err := l.checkUnitKeys(); err != nil {
		return err
	}
	if err := l.readFiles(); err != nil {
		return err
	}
	l.warnOfIdle()
	l.net.Warnings = l.session.Warnings
	return l.net.Validate()
}

// locate gives an error from Validate its line. A neuron key that the population
// does not set has come from the network's own.
func (l *loader) locate(err error) error {
	var i int
	if e, ok := errors.AsType[*config.Error](err); ok && e.File == "" {
		if n, _ := fmt.Sscanf(e.Key, "projections[%d]", &i); n == 1 && i < len(l.origins) {
			e.Key = strings.Replace(e.Key, strconv.Itoa(i), strconv.Itoa(l.origins[i]), 1)
		}
	}
	if e, ok := errors.AsType[*config.Error](err); ok && e.File == "" && l.root.Nearest(e.Key).Path != e.Key {
		if _, key, ok := strings.Cut(e.Key, "].neuron."); ok && l.root.Get("neuron").Get(key) != nil {
			e.Key = "neuron." + key
		}
	}
	return l.root.Locate(err)
}

func (l *loader) addPopulations() error {
	neurons := &neuronReader{dir: l.dir, shared: l.file.Neuron.At, models: map[string]*neuron.Model{}}
	for _, keys := range l.file.Populations {
		if err := l.addPopulation(keys, neurons); err != nil {
			return err
		}
	}
	l.net.Files = append(l.net.Files, neurons.files...)
	return neurons.finish()
}

// refuseMillihertz stops rates that would be read as MHz, since units match in any letter case.
func refuseMillihertz(rates ...*config.Node) error {
	for _, rate := range rates {
		if rate != nil && strings.HasSuffix(rate.Text, "mHz") {
			return rate.Errorf("mHz is not a unit that spikefit reads; give the rate in Hz")
		}
	}
	return nil
}

func (l *loader) addPopulation(keys populationKeys, neurons *neuronReader) error {
	p := Population{Name: keys.Name, Size: keys.Size, Rate: keys.Rate, Source: keys.At.Get("spikes") != nil}
	var err error
	switch {
	case keys.Fires != nil:
		p.Source, p.PoissonSource, p.Rate = true, true, *keys.Fires
		err = refuse(keys.At, "a Poisson source", slices.Concat([]string{"neuron", "v0", "i_e", "poisson", "file", "rate", "spikes"}, spikeFileKeys, anyFileKeys)...)
	case p.Source:
		err = refuse(keys.At, "a spike source", "neuron", "v0", "i_e", "poisson", "file")
	case keys.At.Get("file") != nil:
		err = refuse(keys.At, "a population without \"spikes\"", spikeFileKeys...)
	default:
		err = refuse(keys.At, "a population without \"file\" or \"spikes\"", slices.Concat(spikeFileKeys, anyFileKeys)...)
	}
	if err := cmp.Or(err, refuseMillihertz(keys.At.Get("rate"), keys.At.Get("poisson_source"), keys.At.Get("poisson").Get("rate"))); err != nil {
		return err
	}
	// A source gets the network's parameters too, so that no code divides by its zeros.
	if err := neurons.read(&p, keys); err != nil {
		return err
	}
	if p.Source {
		p.Model, p.Params = nil, nil
	}
	if p.Poisson = Poisson(keys.Poisson); keys.At.Get("poisson").Get("weight") != nil {
		if err := config.DecodeIn(keys.At.Get("poisson").Get("weight"), &p.Poisson.Weight, p.NeuronModel().WeightUnit()); err != nil {
			return err
		}
	}
	if p.V0, err = keys.V0.distribution(l.restingVoltage(&p)); err != nil {
		return err
	}
	if keys.FirstID != nil {
		p.FirstID, p.HasFirstID = *keys.FirstID, true
	}
	l.index[p.Name] = len(l.net.Populations)
	l.net.Populations = append(l.net.Populations, p)
	return nil
}

// restingVoltage returns the initial potential of a population that gives none.
// If that cannot be worked out, Validate will say why.
func (l *loader) restingVoltage(p *Population) float64 {
	if p.Model == nil {
		return p.Neuron.EL
	}
	if v0, err := p.restingVoltages(l.net.Step); err == nil && !math.IsNaN(v0[0]) {
		return v0[0]
	}
	return 0
}

// refuse returns an error if n has one of the keys, which would have no effect.
func refuse(n *config.Node, what string, keys ...string) error {
	for _, key := range keys {
		if item := n.Get(key); item != nil {
			return item.Errorf("does not apply to %s; remove it", what)
		}
	}
	return nil
}

// ruleKeys holds the key that selects each Rule.
var ruleKeys = []string{FixedIndegree: "indegree", FixedTotal: "total", Bernoulli: "probability", Listed: "file"}

// addProjections adds one projection for each population under "to".
func (l *loader) addProjections(origin int, keys projectionKeys) error {
	targets := keys.At.Get("to").Words()
	if len(targets) == 0 {
		return keys.At.Get("to").Errorf("the list is empty; name a population")
	}
	for i, to := range targets {
		if slices.Index(keys.To, to.Text) < i {
			return to.Errorf("%q is in the list twice; keep one", to.Text)
		}
		if err := l.addProjection(keys, to); err != nil {
			return err
		}
		l.origins = append(l.origins, origin)
	}
	return nil
}

func (l *loader) addProjection(keys projectionKeys, to *config.Node) (err error) {
	p := Projection{Count: keys.Indegree + keys.Total, Probability: keys.Probability}
	if p.From, err = l.population(keys.At.Get("from")); err != nil {
		return err
	}
	if p.To, err = l.population(to); err != nil {
		return err
	}
	if err := keys.Weight.inUnit(l.net.Populations[p.To].NeuronModel().WeightUnit()); err != nil {
		return err
	}
	for _, item := range keys.At.Items {
		if rule := slices.Index(ruleKeys, item.Key); rule > 0 {
			if p.Rule != 0 {
				return item.Errorf("the projection already has the rule %q; keep one", ruleKeys[p.Rule])
			}
			p.Rule = Rule(rule)
		}
	}
	switch {
	case p.Rule == 0:
		return keys.At.Errorf("no connection rule; give one of %s", strings.Join(ruleKeys[1:], ", "))
	case p.Rule == Listed:
		l.net.Projections = append(l.net.Projections, p)
		return nil
	case keys.Weight == nil:
		return keys.At.Errorf("the key \"weight\" is missing")
	case keys.Delay == nil:
		return keys.At.Errorf("the key \"delay\" is missing")
	}
	if p.Weight, err = keys.Weight.distribution(0); err != nil {
		return err
	}
	if p.Delay, err = keys.Delay.distribution(0); err != nil {
		return err
	}
	l.net.Projections = append(l.net.Projections, p)
	return refuse(keys.At, "a projection without \"file\"", weightFileKeys...)
}

func (l *loader) population(name *config.Node) (int, error) {
	if i, ok := l.index[name.Text]; ok {
		return i, nil
	}
	return 0, name.Errorf("no population is called %q; %s", name.Text, config.Hint(name.Text, l.net.populationNames()))
}

func (n *Network) populationNames() []string {
	names := make([]string, len(n.Populations))
	for i := range n.Populations {
		names[i] = n.Populations[i].Name
	}
	return names
}

// distribution returns what the keys describe, or the constant fallback if d is nil.
func (d *distributionKeys) distribution(fallback float64) (Distribution, error) {
	if d == nil {
		return Distribution{Mean: fallback}, nil
	}
	if len(d.At.Items) != 1 {
		return Distribution{}, d.At.Errorf("give a number, or one of normal, lognormal and uniform")
	}
	switch d.At.Items[0].Key {
	case "normal":
		return Distribution{Shape: Normal, Mean: d.Normal.Mean, Std: d.Normal.Std}, nil
	case "lognormal":
		return Distribution{Shape: Lognormal, Mean: d.Lognormal.Mean, Std: d.Lognormal.Std}, nil
	case "uniform":
		return Distribution{Shape: Uniform, Min: d.Uniform.Min, Max: d.Uniform.Max}, nil
	}
	return Distribution{Mean: d.Constant}, nil
}
