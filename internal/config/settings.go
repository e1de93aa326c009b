package config

import (
	"regexp"
	"strings"
)

// nextSetting finds a comma that starts another setting.
var nextSetting = regexp.MustCompile(`,\s*([\w.]+\s*=)`)

// ParseSettings builds a document from settings such as "weights.bits=4". One
// string may hold several, between commas. Of two settings of one key, the later
// counts. Messages give source as the file.
func ParseSettings(source string, settings []string) (*Node, error) {
	root, b := &Node{Kind: Map, File: source}, new(builder)
	var single []string
	for _, s := range settings {
		single = append(single, strings.Split(nextSetting.ReplaceAllString(s, "\x00$1"), "\x00")...)
	}
	for _, setting := range single {
		path, value, ok := strings.Cut(setting, "=")
		if value = strings.TrimSpace(value); !ok || value == "" {
			return nil, root.Errorf("%.100q is not of the form key=value", setting)
		}
		n := root
		for key := range strings.SplitSeq(path, ".") {
			n.Kind = Map
			next := n.Get(foldKey(key))
			if next == nil {
				var err error
				if next, err = b.add(n, key, 0); err != nil {
					return nil, err
				}
			}
			n = next
		}
		n.Items = nil
		if err := n.setText(value); err != nil {
			return nil, err
		}
	}
	return root, nil
}
