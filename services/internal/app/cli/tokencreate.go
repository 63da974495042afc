package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/skip2/go-qrcode"
	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

type tokenCreateFlags struct {
	remoteFlags
	name, expires, publicURL string
}

func newTokenCreateCommand() *cobra.Command {
	f := &tokenCreateFlags{}
	cmd := &cobra.Command{
		Use:   "create (dispatcher | submitter | driver DRIVER)",
		Short: "Make a token, which is shown only this once",
		Long: `Make a token, which is shown only this once.

A dispatcher may do everything in the network. A submitter is a lab system,
which sends and reads requests. A driver reads and reports on their own tour.

Standard output gets the token alone, or for a driver the token and the link
that opens their app. In a terminal that link is also drawn as a QR code.`,
		Example: `  labroute token create dispatcher --name "Front desk"
  labroute token create submitter --name LIS --expires 365d
  labroute token create driver van-1 --public-url https://couriers.example.org`,
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) == 0 || !token.Role(args[0]).Issuable():
				return errors.New("create takes a role: dispatcher, submitter or driver")
			case token.Role(args[0]) == token.Driver && len(args) != 2:
				return errors.New("a driver's token takes one driver's id, as in: create driver van-1")
			case token.Role(args[0]) != token.Driver && len(args) != 1:
				return fmt.Errorf("a %s's token takes no further argument; label it with --name", args[0])
			}
			return nil
		},
		ValidArgs: []string{string(token.Dispatcher), string(token.Submitter), string(token.Driver)},
		RunE:      func(cmd *cobra.Command, args []string) error { return refused(f.run(cmd, args)) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.name, "name", "", "a `label`, which also names a dispatcher or submitter in custody trails")
	flags.StringVar(&f.expires, "expires", "", "`when` it ends: 12h, 30d or an RFC 3339 instant (default: never)")
	flags.StringVar(&f.publicURL, "public-url", "",
		"the server's `URL` as a phone reaches it, for the link (default: --server)")
	offer(cmd, "expires", "12h", "30d", "365d")
	offerNothing(cmd, "name", "public-url")
	f.addDateless(cmd)
	return cmd
}

func (f *tokenCreateFlags) run(cmd *cobra.Command, args []string) error {
	server, err := f.client(cmd)
	if err != nil {
		return err
	}
	order := api.TokenOrder{Role: args[0], Name: f.name, Driver: strings.Join(args[1:], "")}
	if order.ExpiresAt, err = expiry(f.expires, time.Now()); err != nil {
		return badInput(err)
	}
	base, err := url.Parse(cmp.Or(f.publicURL, server.Server))
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return badInputf("--public-url is not of the form https://HOST")
	}
	issued, err := server.IssueToken(cmd.Context(), order)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	var link string // only a driver's token has one
	if issued.Driver != "" {
		link = pageLink(base, "driver",
			linkValue{"network", issued.Network}, linkValue{"driver", issued.Driver}, linkValue{"token", issued.Secret})
	}
	if f.output == jsonOutput {
		return writeJSON(out, struct {
			api.IssuedToken
			Link string `json:"link,omitempty"`
		}{issued, link})
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Made %s in network %s, %s. It is shown only this once.\n",
		tokenTitle(issued.Token), timetable.Escape(issued.Network), tokenState(issued.Token))
	if _, err := fmt.Fprintln(out, strings.TrimSpace(issued.Secret+"\n"+link)); err != nil || link == "" {
		return err
	}
	if host := base.Hostname(); host == "localhost" || net.ParseIP(host).IsLoopback() {
		fmt.Fprintln(cmd.ErrOrStderr(),
			"labroute: note: this link opens only on this machine; --public-url makes one for a phone")
	}
	if isTerminal(out) {
		return writeQRCode(out, link)
	}
	return nil
}

// expiry turns --expires into an instant.
func expiry(text string, now time.Time) (string, error) {
	if _, err := time.Parse(time.RFC3339, text); err == nil || text == "" {
		return text, nil
	}
	life, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16)
		life = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || life <= 0 {
		return "", fmt.Errorf("--expires: %.60q is not a time to come: write 12h, 30d or 2027-03-01T18:00:00Z", text)
	}
	return now.Add(life).UTC().Format(time.RFC3339Nano), nil
}

// writeQRCode sets its own colours, since a scanner needs dark on light.
func writeQRCode(w io.Writer, text string) error {
	code, err := qrcode.New(text, qrcode.Low)
	if err != nil {
		return fmt.Errorf("the token is made, but its link does not fit a QR code: %w", err)
	}
	for line := range strings.Lines(code.ToSmallString(true)) {
		if _, err := fmt.Fprintf(w, "\x1b[30;107m%s\x1b[0m\n", strings.TrimSuffix(line, "\n")); err != nil {
			return err
		}
	}
	return nil
}
