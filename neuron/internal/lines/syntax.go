package lines

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
)

// An expression is the parsed part of a line, from an offset on.
type expression struct {
	at     *config.Node
	offset int
	text   string
	root   ast.Expr
}

// refused lists what other languages allow in an expression, with the remedy.
var refused = []struct {
	pattern *regexp.Regexp
	remedy  string
}{
	{regexp.MustCompile(`\*\*|\^`), "there is no power operator; write the product out, as in v*v"},
	{regexp.MustCompile(`>>`), "there is no shift; for v >> 4 write floor(v/16)"},
	{regexp.MustCompile(`<<`), "there is no shift; for v << 4 write v*16"},
	{regexp.MustCompile(`//|/\*`), "this is neither a division nor a comment here; write floor(v/16), or start a comment with #"},
	{regexp.MustCompile(`%`), "there is no remainder; for v % 16 write v - 16*floor(v/16)"},
	{regexp.MustCompile(`\b(and|or|not)\b`), "write &&, || and ! for and, or and not"},
	{regexp.MustCompile(`\?|\b(if|else)\b`), "to choose, write when(condition, yes, no)"},
	{regexp.MustCompile(`[^\w\s.,()+*/<>=!&|-]`), "this sign has no meaning in a line; use + - * /, comparisons, && || ! and functions"},
}

// parseExpression parses a line from an offset on.
func parseExpression(l Line, offset int) (*expression, error) {
	text := l.Text[offset:]
	for _, r := range refused {
		if at := r.pattern.FindStringIndex(text); at != nil {
			return nil, errorAt(l.At, offset+at[0], "%q: %s", text[at[0]:at[1]], r.remedy)
		}
	}
	depth := 0
	for i, c := range text {
		if depth += strings.Count(string(c), "(") - strings.Count(string(c), ")"); depth > maxNesting {
			return nil, errorAt(l.At, offset+i, tooDeep, maxNesting)
		}
	}
	// Go would end a statement at a line break.
	root, err := parser.ParseExprFrom(token.NewFileSet(), "", strings.ReplaceAll(text, "\n", " "), parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok && len(list) > 0 {
		return nil, errorAt(l.At, offset+list[0].Pos.Offset, "%s; write an expression such as v*keep + due. "+
			"Between [ ] or { }, put a line that has a comma in quotes", strings.Replace(list[0].Msg, "'EOF'", "the end", 1))
	} else if err != nil {
		return nil, errorAt(l.At, offset, "%w", err)
	}
	return &expression{l.At, offset, text, root}, nil
}

const tooDeep = "nested deeper than the limit of %d levels; split the line with temporaries"

// place returns where a position in the expression is in its line.
func (e *expression) place(pos token.Pos) int { return e.offset + int(pos) - 1 }

func (e *expression) errorf(pos token.Pos, format string, args ...any) error {
	return errorAt(e.at, e.place(pos), format, args...)
}

// source returns the text of a part of the expression.
func (e *expression) source(n ast.Node) string { return e.text[n.Pos()-1 : n.End()-1] }

// An assignment is a line such as "v += due" or "f(a, b) = a*b".
type assignment struct {
	*expression
	name      string
	arguments []string // of a function
	operator  string   // + - or *, before the =
}

var assignmentStart = regexp.MustCompile(`^\s*([^\s(=<>!+*-]+)\s*(\([^()]*\))?\s*([+*-]?)=(?:[^=]|$)`)

func parseAssignment(l Line, isFunction bool) (*assignment, error) {
	m := assignmentStart.FindStringSubmatchIndex(l.Text)
	switch {
	case isFunction && (m == nil || m[4] < 0 || m[6] < m[7]):
		return nil, errorAt(l.At, 0, "expected a function, such as \"f(a, b) = a*b + 1\"")
	case !isFunction && (m == nil || m[4] >= 0):
		return nil, errorAt(l.At, 0, "expected an assignment, such as \"v = v*keep + due\". Between [ ], put a line that has a comma in quotes")
	}
	a := &assignment{name: l.Text[m[2]:m[3]], operator: l.Text[m[6]:m[7]]}
	if isFunction {
		a.arguments = strings.FieldsFunc(l.Text[m[4]:m[5]], func(r rune) bool { return strings.ContainsRune("(), \t", r) })
	}
	for _, name := range append([]string{a.name}, a.arguments...) {
		if err := checkName(name); err != nil {
			return nil, errorAt(l.At, strings.Index(l.Text, name), "%w", err)
		}
	}
	var err error
	a.expression, err = parseExpression(l, m[7]+1)
	return a, err
}
