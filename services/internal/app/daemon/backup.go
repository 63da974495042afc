package daemon

import (
	"context"
	"net/http"

	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/app/backup"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// withBackup adds GET /backup to a handler, in any process but a solver. It is not an [api.Route],
// since its answer is streamed and has no time limit.
func (p *process) withBackup(running context.Context, others http.Handler) http.Handler {
	if p.Role == Solver {
		return others
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet && r.URL.Path == "/backup" {
			p.serveBackup(running, w, r)
		} else {
			others.ServeHTTP(w, r)
		}
	})
}

// checkBackupCall refuses all but the admin, and a caller who means another server's data folder.
func (p *process) checkBackupCall(r *http.Request) error {
	holder, err := p.tokens.Identify(r.Context(), api.Bearer(r))
	if token.Refused(err) {
		return api.Refuse(http.StatusUnauthorized, "%v", err)
	}
	if err != nil {
		return err
	}
	if !holder.Admin {
		return api.Refuse(http.StatusForbidden, "this takes the admin token")
	}
	folder := r.URL.Query().Get("folder")
	if folder != "" && (p.Config.NATS.URL != "" || folder != natsserver.FolderID(p.Config.Data)) {
		return api.Refuse(http.StatusConflict,
			"that is not the server which has this data folder: name the right one with --server")
	}
	return nil
}

// serveBackup streams a backup until it is whole, the caller leaves or running ends.
func (p *process) serveBackup(running context.Context, w http.ResponseWriter, r *http.Request) {
	if err := p.checkBackupCall(r); err != nil {
		api.WriteProblem(w, api.ProblemFor(err))
		return
	}
	// A connection of its own, so that a slow download holds no other call up.
	conn, err := broker.Connect(p.access)
	if err != nil {
		api.WriteProblem(w, api.ProblemFor(err))
		return
	}
	defer conn.Close()
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	forgetProcess := context.AfterFunc(running, cancel)
	defer forgetProcess()
	w.Header().Set("Content-Type", "application/zip")
	w.Header().Set("Cache-Control", "no-store")
	if err := backup.Write(ctx, conn, w, p.Version); err != nil {
		p.Logger.Error("a backup failed", "error", err)
		panic(http.ErrAbortHandler) // breaks the connection, so that no caller takes it for whole
	}
	p.Logger.Info("sent a backup")
}
