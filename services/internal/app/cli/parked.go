package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/render/timetable"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func newParkedCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "parked",
		Short: "List, replay and discard messages that always failed",
		Long: `List, replay and discard the messages that were taken off their work queues
because they always failed. This takes the admin token, and covers every network.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	replay := unparkAction{
		verb:  "replay",
		done:  "Replayed",
		short: "Give parked messages back to their services",
		note: "One that still fails is parked again, under a new id. Replayed requests are\n" +
			"stored as if they were sent now, over any later amendment or cancellation.",
		call: (*client.Client).ReplayParked,
	}
	discard := unparkAction{
		verb:  "discard",
		done:  "Discarded",
		short: "Delete parked messages",
		note:  "Requests in a discarded message are never stored, unless they are sent again.",
		call:  (*client.Client).DiscardParked,
	}
	cmd.AddCommand(newParkedListCommand(), newParkedShowCommand(), newUnparkCommand(replay), newUnparkCommand(discard))
	return cmd
}

// addForAdmin is for a command that concerns no day and no network.
func (f *remoteFlags) addForAdmin(cmd *cobra.Command) *cobra.Command {
	f.addDateless(cmd)
	cobra.CheckErr(cmd.Flags().MarkHidden("network"))
	cmd.Flags().Lookup("token").Usage = "the admin `token` [$LABROUTE_TOKEN, or else $LABROUTE_ADMIN_TOKEN]"
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	return cmd
}

func newParkedListCommand() *cobra.Command {
	f := &remoteFlags{}
	return f.addForAdmin(&cobra.Command{
		Use:   "list",
		Short: "List the parked messages, the oldest first",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			server, err := f.client(cmd)
			if err != nil {
				return err
			}
			list, err := server.Parked(cmd.Context())
			switch {
			case err != nil:
				return err
			case f.output == jsonOutput:
				return writeJSON(cmd.OutOrStdout(), api.ParkedPage{Parked: list})
			case len(list) == 0:
				_, err = fmt.Fprintln(cmd.OutOrStdout(), "No message is parked.")
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "ID\tQUEUE\tSUBJECT\tPARKED\tCAUSE\tERROR")
			for _, p := range list {
				fmt.Fprintf(table, "%d\t%s\t%.100s\t%s\t%s\t%.200s\n",
					p.ID, timetable.Escape(cmp.Or(p.Queue(), "-")), timetable.Escape(p.Subject),
					localTime(p.ParkedAt), timetable.Escape(p.Cause), timetable.Escape(p.Error))
			}
			return table.Flush()
		},
	})
}

func newParkedShowCommand() *cobra.Command {
	f := &remoteFlags{}
	var ids []uint64
	return f.addForAdmin(&cobra.Command{
		Use:   "show ID",
		Short: "Print a parked message, with its body",
		Args: func(_ *cobra.Command, args []string) (err error) {
			if len(args) != 1 {
				return fmt.Errorf("show takes one id, but was given %d arguments", len(args))
			}
			ids, err = parkedIDs(args)
			return err
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			server, err := f.client(cmd)
			if err != nil {
				return err
			}
			m, err := server.ParkedMessage(cmd.Context(), ids[0])
			if err != nil {
				return err
			}
			if f.output == jsonOutput {
				return writeJSON(cmd.OutOrStdout(), m)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(),
				"Subject  %s\nSequence %d\nParked   %s\nCause    %s\nError    %s\n\n%s\n",
				timetable.Escape(m.Subject), m.Sequence, localTime(m.ParkedAt), timetable.Escape(m.Cause),
				timetable.Escape(m.Error), timetable.Escape(m.Body))
			return err
		},
	})
}

// unparkAction is a way to take messages off the parked list.
type unparkAction struct {
	// verb names the command, and done reports each message, such as "Replayed".
	verb, done string
	// short and note make up the command's help.
	short, note string
	call        func(*client.Client, context.Context, uint64) (broker.Parked, error)
}

func newUnparkCommand(action unparkAction) *cobra.Command {
	f := &remoteFlags{}
	var all bool
	var ids []uint64
	cmd := f.addForAdmin(&cobra.Command{
		Use:   action.verb + " ID... | --all",
		Short: action.short,
		Long:  action.short + ".\n\n" + action.note,
		Args: func(_ *cobra.Command, args []string) (err error) {
			if all == (len(args) > 0) {
				return fmt.Errorf(`%s takes either ids, as "labroute parked list" shows them, or --all`, action.verb)
			}
			ids, err = parkedIDs(args)
			return err
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			server, err := f.client(cmd)
			if err != nil {
				return err
			}
			if all {
				list, err := server.Parked(cmd.Context())
				if err != nil {
					return err
				}
				for _, p := range list {
					ids = append(ids, p.ID)
				}
			}
			taken, err := action.apply(cmd.Context(), server, ids)
			out := cmd.OutOrStdout()
			if f.output == jsonOutput {
				return errors.Join(err, writeJSON(out, api.ParkedPage{Parked: taken}))
			}
			if len(ids) == 0 {
				fmt.Fprintln(out, "No message is parked.")
			}
			for _, p := range taken {
				fmt.Fprintf(out, "%s %d, of %.100s.\n", action.done, p.ID, timetable.Escape(p.Subject))
			}
			return err
		},
	})
	cmd.Flags().BoolVar(&all, "all", false, action.verb+" every parked message, the oldest first")
	return cmd
}

// apply returns the messages that it took off the list, and all its failures. One
// message that the server refuses does not stop the rest.
func (a unparkAction) apply(ctx context.Context, server *client.Client, ids []uint64) ([]broker.Parked, error) {
	taken := []broker.Parked{}
	var failures []error
	for _, id := range ids {
		p, err := a.call(server, ctx, id)
		if err == nil {
			taken = append(taken, p)
			continue
		}
		failures = append(failures, err)
		if client.Status(err) == client.NoStatus {
			break // no server answers
		}
	}
	return taken, errors.Join(failures...)
}

func parkedIDs(args []string) (ids []uint64, err error) {
	for _, arg := range args {
		id, err := strconv.ParseUint(arg, 10, 63)
		if err != nil {
			return nil, fmt.Errorf(`%.60q is not an id: write a number that "labroute parked list" shows`, arg)
		}
		ids = append(ids, id)
	}
	return ids, nil
}
