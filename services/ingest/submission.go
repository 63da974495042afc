package ingest

import (
	"context"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// takeSubmission stores or refuses a batch that came over NATS. An error leaves it
// queued, or in the end parked.
func (s *Service) takeSubmission(ctx context.Context, submission store.Submission) (store.Verdict, error) {
	receipt, err := s.storeSubmission(ctx, submission)
	if err == nil {
		s.submissions.WithLabelValues("accepted").Inc()
		return store.Verdict{Status: http.StatusOK, Body: receipt}, nil
	}
	problem := api.ProblemFor(err)
	if problem.Status >= http.StatusInternalServerError {
		return store.Verdict{}, err
	}
	s.submissions.WithLabelValues("refused").Inc()
	s.logger.Warn("refused requests from NATS",
		"network", submission.Key.Network, "date", submission.Key.Date, "problem", problem.Detail)
	return store.Verdict{Status: problem.Status, Body: problem}, nil
}

func (s *Service) storeSubmission(ctx context.Context, submission store.Submission) (api.RequestsReceipt, error) {
	if submission.Key == (store.Key{}) {
		return api.RequestsReceipt{}, api.Refuse(http.StatusBadRequest,
			"the subject must be labroute.requests.{network}.{date}")
	}
	if err := api.CheckKey(submission.Key); err != nil {
		return api.RequestsReceipt{}, err
	}
	if err := api.CheckShape(submission.Body); err != nil {
		return api.RequestsReceipt{}, err
	}
	batch, err := day.ParseRequests(submission.Body)
	if err != nil {
		return api.RequestsReceipt{}, err
	}
	return s.storeRequests(ctx, submission.Key, batch, submission.Origin, checkAndStore)
}
