package neuron

import (
	"fmt"
	"strings"
)

// GobEncode writes the name and the text of the model's file, so that a network
// can be sent to another process.
func (m *Model) GobEncode() ([]byte, error) {
	if m.text == "" {
		return nil, fmt.Errorf("the model %s has a scheme applied, and so no file to send; send the two apart", m.Name())
	}
	return []byte(m.file.At.File + "\x00" + m.text), nil
}

// GobDecode is the inverse of GobEncode, for a Model that is not yet in use.
func (m *Model) GobDecode(data []byte) error {
	name, text, _ := strings.Cut(string(data), "\x00")
	parsed, err := Parse(name, []byte(text))
	if err == nil {
		*m = *parsed
	}
	return err
}
