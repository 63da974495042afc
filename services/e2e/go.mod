module github.com/labroute/labroute/services/e2e

go 1.26.0
