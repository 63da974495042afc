package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

func newTokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Make, list and revoke a network's tokens",
		Long: `Make, list and revoke the tokens of one network.

The admin token may do all three. A dispatcher's may list, and may make and
revoke drivers' tokens.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newTokenCreateCommand(), newTokenListCommand(), newTokenRevokeCommand())
	return cmd
}

// addDateless is for a command that concerns no day.
func (f *remoteFlags) addDateless(cmd *cobra.Command) {
	f.addTo(cmd, "")
	cobra.CheckErr(cmd.Flags().MarkHidden("date"))
	cmd.Flags().Lookup("token").Usage = "the admin's or a dispatcher's `token` " +
		"[$LABROUTE_TOKEN, or else $LABROUTE_ADMIN_TOKEN]"
}

func newTokenListCommand() *cobra.Command {
	f := &remoteFlags{}
	cmd := &cobra.Command{
		Use:               "list",
		Short:             "List a network's tokens, ended ones included",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			server, err := f.client(cmd)
			if err != nil {
				return err
			}
			list, err := server.Tokens(cmd.Context())
			switch {
			case err != nil:
				return refused(err)
			case f.output == jsonOutput:
				return writeJSON(cmd.OutOrStdout(), list)
			case len(list.Tokens) == 0:
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "Network %s has no tokens.\n", timetable.Escape(server.Network))
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "ID\tROLE\tDRIVER\tNAME\tISSUED\tSTATE")
			for _, t := range list.Tokens {
				fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", t.ID, t.Role, timetable.Escape(cmp.Or(t.Driver, "-")),
					timetable.Escape(cmp.Or(t.Name, "-")), localTime(t.IssuedAt), tokenState(t))
			}
			return table.Flush()
		},
	}
	f.addDateless(cmd)
	return cmd
}

func localTime(t time.Time) string { return t.Local().Format("2006-01-02 15:04 MST") }

func tokenState(t api.Token) string {
	switch {
	case t.RevokedAt != nil:
		return "revoked " + localTime(*t.RevokedAt)
	case t.ExpiresAt == nil:
		return "good until revoked"
	case t.ExpiresAt.After(time.Now()):
		return "good until " + localTime(*t.ExpiresAt)
	}
	return "expired " + localTime(*t.ExpiresAt)
}

var wholeToken = regexp.MustCompile(`^lr[csd]_[A-Z2-7]{26}$`)

func newTokenRevokeCommand() *cobra.Command {
	f := &remoteFlags{}
	cmd := &cobra.Command{
		Use:   "revoke ID",
		Short: "End a token, with its streams and NATS connections",
		Long: `End a token, with its streams and NATS connections.

ID is as "labroute token list" shows it. The token itself will do too, and is
not sent.`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return fmt.Errorf("revoke takes one token's id, but was given %d arguments", len(args))
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			server, err := f.client(cmd)
			if err != nil {
				return err
			}
			id := args[0]
			if wholeToken.MatchString(id) {
				id = token.ID(id)
			}
			revoked, err := server.RevokeToken(cmd.Context(), id)
			if err != nil {
				return refused(err)
			}
			if f.output == jsonOutput {
				return writeJSON(cmd.OutOrStdout(), revoked)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Revoked %s.\n", tokenTitle(revoked))
			return err
		},
	}
	f.addDateless(cmd)
	return cmd
}

func tokenTitle(t api.Token) string {
	if holder := cmp.Or(t.Driver, t.Name); holder != "" {
		return fmt.Sprintf("token %s of %s %s", t.ID, t.Role, timetable.Escape(holder))
	}
	return fmt.Sprintf("token %s of a %s", t.ID, t.Role)
}
