package doctor

// A Report is what doctor found. It holds names, types and HTTP statuses, and no value
// from a reply or a credential, so that it can be pasted into a bug report.
type Report struct {
	Provider string `json:"provider"`
	// OK says that no check failed.
	OK     bool    `json:"ok"`
	Checks []Check `json:"checks"`
	Reads  []Read  `json:"reads"`
	// Unsent says that a check failed before anything was sent.
	Unsent bool `json:"-"`
}

// A Status is the result of a check.
type Status string

// The statuses.
const (
	Pass Status = "ok"
	Warn Status = "warn" // calls work, but something deserves a look
	Fail Status = "fail"
	Skip Status = "skip"
)

// A Check is one line of a report. One that fails has a Fix.
type Check struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
	Fix    string `json:"fix,omitempty"`
}

// A Read is one reply, compared with the spec.
type Read struct {
	Operation string `json:"operation"`
	// Problem says why there was no reply to compare.
	Problem string `json:"problem,omitempty"`
	// Shape names the provider's shape that the reply has, if there are two and it shows which.
	Shape       string       `json:"shape,omitempty"`
	Differences []Difference `json:"differences,omitempty"`
}

// A Difference is a member on which a reply and the spec disagree.
type Difference struct {
	// Path leads to it: "[]" stands for any item, and "*" for a key that may be data.
	Path string `json:"path"`
	// Sent is its JSON type in the reply, and Spec in the spec. Spec is empty for a member
	// that the spec lacks. Sent is empty for one that the reply lacks, and Spec is then "required".
	Sent string `json:"sent,omitempty"`
	Spec string `json:"spec,omitempty"`
}

func (d Difference) String() string {
	switch {
	case d.Spec == "":
		return d.Path + ": " + d.Sent + ", not in the spec"
	case d.Sent == "":
		return d.Path + ": absent, but the client needs it"
	}
	return d.Path + ": " + d.Sent + ", but the spec has " + d.Spec
}
