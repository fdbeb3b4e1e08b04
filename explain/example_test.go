package explain_test

import (
	"fmt"
	"log"
	"time"

	"github.com/countersign/countersign/explain"
)

// The signature is right for a request without a receive window, but one was sent.
func ExampleCapture() {
	capture := `curl https://wundertrading.com/open_api/exchanges -H 'X-API-Key: key' -H 'X-Timestamp: 1800000000000' \
		-H 'X-Recv-Window: 30000' -H 'X-Signature: 1LntvFO/g2mNjPChhkPeLKevt6FzToDYBjr/D3WJKFw='`
	report, err := explain.Capture("wundertrading", []byte(capture), explain.Options{Secret: "example-secret", Time: time.UnixMilli(1800000000000)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Cause)
	fmt.Println(report.Findings[0].Detail)
	// Output:
	// recv-window
	// The receive window was signed as "", but sent as "30000".
}
