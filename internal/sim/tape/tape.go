// Package tape runs a list of instructions on blocks of values. It is the loop
// and the registers of every neuron interpreter; the instructions are theirs.
package tape

// Block is the most values that a tape takes at once. Its registers then stay in
// the first-level cache.
const Block = 256

// An Instruction computes a value from earlier ones.
type Instruction[T any] struct {
	// Do is nil for a source, whose value [Tape.Set] gives. An operand is as long
	// as dst, or has one value for all. It may be dst itself.
	Do   func(dst, a, b, c []T)
	Args []int // up to three earlier instructions
}

// A Tape is not safe for concurrent use.
type Tape[T any] struct {
	steps     []step[T]
	slots     [][]T // nothing, the sources, then the registers
	slotOf    []int // by instruction
	registers int   // the first slot that is one
	results   []int // slots
}

type step[T any] struct {
	do           func(dst, a, b, c []T)
	dst, a, b, c int // slots
}

// New returns a tape that computes the instructions that results lists, each in
// a register. Values that are not alive together share a register.
func New[T any](instructions []Instruction[T], results []int) *Tape[T] {
	t := &Tape[T]{slots: make([][]T, 1), slotOf: make([]int, len(instructions))}
	lastUse := make([]int, len(instructions))
	for i, in := range instructions {
		if lastUse[i] = i; in.Do == nil {
			t.slotOf[i], t.slots = len(t.slots), append(t.slots, nil)
		}
		for _, arg := range in.Args {
			lastUse[arg] = i
		}
	}
	for _, i := range results {
		lastUse[i] = len(instructions)
	}
	t.registers = len(t.slots)
	var free []int
	for i, in := range instructions {
		if in.Do == nil {
			continue
		}
		var args [3]int
		for k, arg := range in.Args {
			if args[k] = t.slotOf[arg]; lastUse[arg] == i && args[k] >= t.registers {
				free, lastUse[arg] = append(free, args[k]), -1
			}
		}
		if n := len(free); n > 0 {
			t.slotOf[i], free = free[n-1], free[:n-1]
		} else {
			t.slotOf[i] = t.newRegister()
		}
		t.steps = append(t.steps, step[T]{in.Do, t.slotOf[i], args[0], args[1], args[2]})
	}
	for _, i := range results {
		slot := t.slotOf[i]
		if slot < t.registers {
			slot = t.newRegister()
			t.steps = append(t.steps, step[T]{do: Copy[T], dst: slot, a: t.slotOf[i]})
		}
		t.results = append(t.results, slot)
	}
	return t
}

func (t *Tape[T]) newRegister() int {
	t.slots = append(t.slots, make([]T, Block))
	return len(t.slots) - 1
}

// Set gives a source its values: one for each element, or one for all.
func (t *Tape[T]) Set(source int, values []T) { t.slots[t.slotOf[source]] = values }

// Run computes n elements, at most [Block].
func (t *Tape[T]) Run(n int) {
	slots := t.slots
	for r := t.registers; r < len(slots); r++ {
		slots[r] = slots[r][:n]
	}
	for i := range t.steps {
		s := &t.steps[i]
		s.do(slots[s.dst], slots[s.a], slots[s.b], slots[s.c])
	}
}

// Result returns the values of one of the results, until the next Run.
func (t *Tape[T]) Result(i int) []T { return t.slots[t.results[i]] }

// Copy is the instruction whose value is its operand.
func Copy[T any](dst, a, _, _ []T) {
	if len(a) == len(dst) {
		copy(dst, a)
		return
	}
	for done := copy(dst, a[:1]); done < len(dst); done *= 2 {
		copy(dst[done:], dst[:done])
	}
}

// Each returns the instruction that applies f to one element after another. An
// operand that the instruction lacks is zero.
func Each[T any](f func(a, b, c T) T) func(dst, a, b, c []T) {
	return func(dst, a, b, c []T) {
		for j := range dst {
			dst[j] = f(At(a, j), At(b, j), At(c, j))
		}
	}
}

// At returns element j of a column, which has a value for each element or one
// for all. An empty column is zero.
func At[T any](column []T, j int) (value T) {
	if len(column) > 0 {
		value = column[min(j, len(column)-1)]
	}
	return value
}

// Part returns some elements of a column.
func Part[T any](column []T, from, to int) []T {
	if len(column) <= 1 {
		return column
	}
	return column[from:to]
}

// Select sets each of dst to the same part of its column.
func Select[T any](dst, columns [][]T, from, to int) {
	for k, column := range columns {
		dst[k] = Part(column, from, to)
	}
}

// Compact returns a column of one value if all of the given one's are equal.
func Compact[T comparable](column []T) []T {
	for _, x := range column {
		if x != column[0] {
			return column
		}
	}
	return append([]T(nil), column[:min(1, len(column))]...)
}
