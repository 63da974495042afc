package console

import (
	"encoding/json"

	"github.com/skip2/go-qrcode"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
)

// qrText comes in a body because it holds a token, which must stay out of URLs
// and so out of proxies' logs.
type qrText struct {
	Text string `json:"text" doc:"1 to 2000 bytes."`
}

type qrCode struct {
	Rows []string `json:"rows" doc:"The modules, 1 for dark and 0 for light, with the quiet zone around them."`
}

func drawQR(c *api.Call) (any, error) {
	const longest = 2000
	var body qrText
	if err := json.Unmarshal(c.Body, &body); err != nil || body.Text == "" || len(body.Text) > longest {
		return nil, day.Faults{{Place: "text", Message: `expected {"text": "..."}, of 1 to 2000 bytes`}}
	}
	code, err := qrcode.New(body.Text, qrcode.Medium)
	if err != nil {
		return nil, day.Faults{{Place: "text", Message: "does not fit a QR code"}}
	}
	var drawn qrCode
	for _, modules := range code.Bitmap() {
		row := make([]byte, len(modules))
		for i, dark := range modules {
			row[i] = '0'
			if dark {
				row[i] = '1'
			}
		}
		drawn.Rows = append(drawn.Rows, string(row))
	}
	return drawn, nil
}
