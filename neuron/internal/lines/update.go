package lines

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// An update is one time step of a neuron, as it is being written out.
type update struct {
	*compiler
	now         scope // the constants, the inputs and the state
	hold        []string
	length      value // of the refractory time, in steps
	resting     value // whether the neuron is refractory
	fired       value
	temporaries []*assignment // the first line that sets each
}

// update compiles the step, with its substeps, resets and refractory time.
func (c *compiler) update() error {
	u := &update{compiler: c, now: maps.Clone(c.names), resting: c.truth(false), fired: c.truth(false)}
	for i, v := range c.p.State {
		u.now[v.Name] = value{ref: c.step.Add(program.Op{Kind: program.State, N: i}), moves: true, dim: c.declared[v.Name].dim}
	}
	if err := u.inputs(); err != nil {
		return err
	}
	counter, err := u.refractory()
	if err != nil {
		return err
	}
	substeps, _ := c.known(c.names["substeps"])
	for i := range int(substeps) {
		if err := u.substep(i == 0, i == int(substeps)-1); err != nil {
			return err
		}
	}
	if err := u.runHolding(c.file.After, u.scope(true)); err != nil {
		return err
	}
	for i, v := range c.p.State {
		c.p.State[i].Next = u.now[v.Name].ref
	}
	if c.p.Fires = c.inStep(u.fired); c.file.Refractory != nil {
		left := c.op(program.Max, c.op(program.Sub, counter, c.number(1)), c.number(0))
		c.p.State = append(c.p.State, program.Variable{
			Declaration: c.p.Constants[c.stored[program.Refractory]].Declaration,
			Initial:     c.setup.Number(0),
			Next:        c.choose(u.fired, u.length, left).ref,
		})
	}
	return cmp.Or(u.checkTemporaries(), u.checkInputs())
}

func (u *update) inputs() error {
	for _, in := range u.file.Inputs {
		dim, err := dimensionAt(in.At, in.Unit)
		if err == nil {
			err = u.introduce(in.Name, in.At.Get("name"), 0)
		}
		if err != nil {
			return err
		}
		if in.Unit != u.p.WeightUnit {
			return errorAt(in.At, 0, "all weights have one unit, and the first input's is %q; give this one the same", u.p.WeightUnit)
		}
		var sums [2]value
		for sign := range sums {
			sums[sign] = value{ref: u.step.Add(program.Op{Kind: program.Input, N: sign}), moves: true}
			if u.setting.InputGains {
				gain := program.Op{Kind: program.Parameter, N: len(u.file.Parameters) + 1 + sign}
				sums[sign] = u.op(program.Mul, sums[sign], value{ref: u.setup.Add(gain), name: "mismatch_" + signs[sign]})
			}
		}
		v := u.op(program.Sub, sums[0], sums[1])
		if sign := slices.Index(signs, in.Sign); sign >= 0 {
			v = sums[sign]
		}
		v.dim = dim
		u.now[in.Name] = v
	}
	return nil
}

var signs = []string{"excitatory", "inhibitory"}

// checkTemporaries refuses a line without effect, whose left side is likely misspelt.
func (u *update) checkTemporaries() error {
	for _, a := range u.temporaries {
		if !u.read[a.name] {
			return errorAt(a.at, 0, "%q is no state variable, and no line reads it; %s", a.name, config.Hint(a.name, u.stateNames()))
		}
	}
	return nil
}

// checkInputs refuses a model in which the weights of a sign would have no effect.
func (u *update) checkInputs() error {
	roots := []program.Ref{u.p.Fires}
	for _, v := range u.p.State {
		roots = append(roots, v.Next)
	}
	var used [2]bool
	for i, needed := range u.step.Needs(roots...) {
		if op := u.step.List[i]; needed && op.Kind == program.Input {
			used[op.N] = true
		}
	}
	if sign := slices.Index(used[:], false); sign >= 0 {
		return errorAt(u.file.Inputs[0].At, 0, "%s weights would be lost, since no line uses an input of that sign; use one, or give an input sign: both", signs[sign])
	}
	return nil
}

// refractory prepares the refractory time, and returns its counter.
func (u *update) refractory() (counter value, err error) {
	r := u.file.Refractory
	if r == nil {
		return counter, nil
	}
	time, err := u.evaluateLine(&r.Time, 0, u.names)
	if err != nil {
		return counter, err
	}
	if _, ok := time.dim.beside(milliseconds); !ok {
		return counter, errorAt(r.Time.At, 0, "this is %v; give a time in ms, such as 3*dt", time.dim)
	}
	// As in NEST, the time is rounded to a microsecond, and then up to whole steps.
	const slack = 1e-9 // a step such as 0.1 ms is not exact in binary
	microseconds := u.round("round", u.op(program.Mul, time, u.number(1000)))
	steps := u.op(program.Sub, u.op(program.Div, microseconds, u.number(u.dt()*1000)), u.number(slack))
	steps = u.round("ceil", steps)
	steps.name = program.Refractory
	u.length = value{ref: u.inStep(steps), moves: true}
	u.p.Constants[u.stored[steps.name]].Unit = "steps"

	if u.hold = r.Hold; r.Hold == nil {
		u.hold = []string{u.p.State[0].Name}
	}
	for i, name := range u.hold {
		if d := u.declared[name]; d == nil || !d.isState {
			return counter, errorAt(r.At.Get("hold").Items[i], 0, "%.50q is no state variable; %s", name, config.Hint(name, u.stateNames()))
		}
	}
	counter = value{ref: u.step.Add(program.Op{Kind: program.State, N: len(u.p.State)}), moves: true}
	u.resting = u.condition(program.Less, u.number(0), counter)
	return counter, nil
}

func (u *update) stateNames() (names []string) {
	for _, v := range u.p.State {
		names = append(names, v.Name)
	}
	return names
}

// scope returns the names that lines see.
func (u *update) scope(last bool) scope {
	names := maps.Clone(u.now)
	names[program.Refractory], names["last_substep"] = u.resting, u.truth(last)
	return names
}

// runHolding is run for lines that leave alone what a refractory neuron holds. It
// takes the state that they give.
func (u *update) runHolding(lines []Line, names scope) error {
	awake := u.inStep(u.not(u.resting))
	stores, err := u.run(lines, names, u.truth(true))
	if err != nil {
		return err
	}
	var lasting []program.Ref
	for _, name := range u.stateNames() {
		if slices.Contains(u.hold, name) {
			u.now[name] = u.choose(u.resting, u.now[name], names[name])
		} else {
			u.now[name], lasting = names[name], append(lasting, names[name].ref)
		}
	}
	// What a refractory neuron throws away is not lost if it clips.
	lasts := u.step.Needs(lasting...)
	for _, store := range stores {
		if !lasts[store] {
			u.step.List[store].Args[1] = awake
		}
	}
	return nil
}

func (u *update) substep(first, last bool) error {
	names := u.scope(last)
	if err := u.runHolding(u.file.Step, names); err != nil {
		return err
	}
	spike, _, err := u.evaluateCondition(u.file.Spike, names)
	if err != nil {
		return err
	}
	if u.file.Refractory != nil {
		spike = u.condition(program.Min, u.not(u.resting), spike)
	}
	stepped := maps.Clone(names)
	if _, err := u.run(u.file.Reset, names, spike); err != nil {
		return err
	}
	for _, name := range u.stateNames() {
		if names[name] != stepped[name] {
			u.now[name] = u.choose(spike, names[name], u.now[name])
		}
	}
	if first {
		u.fired = spike
	} else {
		u.fired = u.condition(program.Max, u.fired, spike)
	}
	if u.file.Refractory != nil {
		u.resting = u.condition(program.Max, u.resting, u.condition(program.Min, spike, u.condition(program.Less, u.number(0), u.length)))
	}
	return nil
}

// run compiles a list of assignments, which change names, and returns their
// stores. Those count their clips on a condition.
func (u *update) run(lines []Line, names scope, counted value) (stores []program.Ref, err error) {
	last := map[string]program.Ref{}
	for _, line := range lines {
		a, err := parseAssignment(line, false)
		if err != nil {
			return nil, err
		}
		if err := u.aim(a); err != nil {
			return nil, err
		}
		v, err := u.assigned(a, names)
		if err != nil {
			return nil, err
		}
		if u.target != nil {
			u.step.At = placeOf(line.At, 0)
			store := program.Op{Kind: program.Store, Args: []program.Ref{u.inStep(v), u.inStep(counted)}, Into: u.target}
			v = value{ref: u.step.Add(store), moves: true, dim: v.dim}
			if stores = append(stores, v.ref); u.declared[a.name].isState {
				last[a.name] = v.ref
			}
		}
		names[a.name], u.target = v, nil
	}
	for _, ref := range last {
		u.step.List[ref].Final = true
	}
	return stores, nil
}

// aim checks that a line may set what it does, and notes the format of that.
func (u *update) aim(a *assignment) error {
	d := u.declared[a.name]
	isSet := slices.ContainsFunc(u.temporaries, func(t *assignment) bool { return t.name == a.name })
	if isState := d != nil && d.isState; !isState && !isSet {
		if u.introduced[a.name] {
			return errorAt(a.at, 0, "%q cannot change during the run; set a state variable, or a new name", a.name)
		}
		u.introduced[a.name], u.temporaries = true, append(u.temporaries, a)
	}
	if d != nil && (d.stored.Like != "" || d.stored.Format != "") {
		u.target = d.stored
	}
	return nil
}
