package theory

// A Result is the prediction for one instance of a network.
type Result struct {
	Populations []Population `json:"populations"` // as in the network
	Pairs       []Pair       `json:"pairs"`       // that have synapses, by target and then source

	OneValue Advice  `json:"one_value"`      // on one weight for each projection and sign
	Chip     *Advice `json:"chip,omitempty"` // on the weights of the Image, if one was given
}

// A Population has the rates that the prediction used.
type Population struct {
	Name string `json:"name"`
	Rate
}

// A Pair is the input that one population gives another.
type Pair struct {
	From     string `json:"from"`
	To       string `json:"to"`
	Synapses int64  `json:"synapses"`

	// These are the paper's j, k and f. Each is 0 where its denominator is.
	WeightCV2    float64 `json:"weight_cv2"`    // variance of the weights over their squared mean magnitude
	IndegreeFano float64 `json:"indegree_fano"` // variance of the in-degrees over their mean
	RateCV2      float64 `json:"rate_cv2"`      // variance of the source's rates over their squared mean

	Original Measures `json:"original"`
	OneValue Coarse   `json:"one_value"`
	Chip     *Coarse  `json:"chip,omitempty"`
}

// Coarse holds the measures with coarse weights, and their errors in the order
// of [Measures.All].
type Coarse struct {
	Measures
	Errors [4]Error `json:"errors"`
}

// An Outlook says whether coarse weights are expected to keep the activity.
type Outlook string

// The outlooks.
const (
	Likely   Outlook = "likely"
	Doubtful Outlook = "doubtful"
	Unlikely Outlook = "unlikely"
	Unknown  Outlook = "unknown" // no synapse carried a spike
)

// Advice is the conclusion about one choice of weights.
type Advice struct {
	Outlook Outlook `json:"outlook"`
	Text    string  `json:"text"` // the outlook and its reason, in words

	// From, To and Measure locate the error that decided, if there is any error.
	From    string `json:"from,omitempty"`
	To      string `json:"to,omitempty"`
	Measure string `json:"measure,omitempty"`
	Error   Error  `json:"error"`
}
