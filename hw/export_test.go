package hw

// CoreKinds lists the table of kinds for the contract test.
var CoreKinds = coreKindNames

// GroupsOf returns the groups that the routers send to a neuron core.
func (img *Image) GroupsOf(core int) ([]int, error) {
	opened, err := img.open(core)
	if err != nil {
		return nil, err
	}
	return opened.Groups(), nil
}
