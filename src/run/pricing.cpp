#include "run/pricing.hpp"

#include <algorithm>
#include <numeric>
#include <thread>

#include "run/clique_price.hpp"
#include "run/working_set.hpp"

namespace cm {
namespace {

// A batch takes about this much work on each thread, some twenty seconds.
constexpr double batch_flops = 6e11;

double clearing_threshold(const Job& job, const RunState& state) {
  if (state.status == Status::infeasible) {
    double ray_value = 0;
    for (int c = 0; c < job.model.classes.size(); ++c) {
      ray_value += job.model.classes.sums[c].right_side.get_d() * state.candidate->lambda[c];
    }
    return 1e-7 * std::abs(ray_value);
  }
  // A reduced cost of −ε can lower the value by ε times the mass.
  const Accuracy accuracy = job.accuracy();
  const double mass = std::accumulate(state.masses.begin(), state.masses.end(), 0.0);
  const double size = std::max(std::abs(state.best.value + accuracy.offset), accuracy.floor);
  return std::clamp(state.best.error, accuracy.tolerance, 1.0) * size / std::max(mass, 1.0);
}

class Pass {
 public:
  Pass(Job& job, RunState& state, const std::function<bool()>& interrupted)
      : job_(job),
        state_(state),
        task_{state.candidate->lambda, clearing_threshold(job, state), !state.seeking_feasibility,
              state.precision, [this, &interrupted, main = std::this_thread::get_id()] {
                if (std::this_thread::get_id() == main) dealer_->serve();
                return !interrupted();
              }} {
    for (int orbit = 0; orbit < state.verdicts.size(); ++orbit) {
      if (state.verdicts[orbit] == Verdict::unpriced) queue_.push_back(orbit);
      if (state.verdicts[orbit] == Verdict::violated) ++violated_;
    }
    std::stable_sort(queue_.begin(), queue_.end(),
                     [&](int a, int b) { return state.priority[a] > state.priority[b]; });
    at_start_ = queue_.size();
  }

  bool is_complete() const { return queue_.empty(); }

  // Solving again costs about what the last solve did, and changes every price.
  bool should_cut_short() const {
    if (violated_ == 0) return false;
    const double left = state_.pricing_work / static_cast<double>(priced()) * queue_.size();
    const bool enough =
        violated_ >= entry_quota(job_) || state_.pricing_work >= state_.solve_work / 2;
    return enough && left > state_.solve_work / 4;
  }

  void price_batch() {
    const std::size_t count = std::min(queue_.size(), batch_size());
    // For each clique its verdict, its reduced cost and the work that it took.
    std::vector<double> results(3 * count);
    const Machine& machine = job_.machine;
    const std::size_t share = machine.ranks == 1     ? count
                              : machine.threads == 1 ? 1
                                                     : 2 * machine.threads;
    dealer_ = job_.communicator.deal((count + share - 1) / share);
    while (const auto ticket = dealer_->next()) {
      const std::size_t first = *ticket * share;
      job_.team().for_each(std::min(share, count - first),
                           [&](std::size_t i, Workspace& workspace) {
                             if (task_.go_on())
                               price(queue_[first + i], &results[3 * (first + i)], workspace);
                           });
    }
    dealer_.reset();
    job_.communicator.sum(results);
    state_.candidate->gather();
    for (std::size_t i = 0; i < count; ++i) {
      const auto verdict = static_cast<Verdict>(results[3 * i]);
      if (verdict == Verdict::unpriced) continue;
      state_.verdicts[queue_[i]] = verdict;
      state_.priority[queue_[i]] = priority_of(verdict, results[3 * i + 1]);
      state_.pricing_work += results[3 * i + 2];
      violated_ += verdict == Verdict::violated;
    }
    std::erase_if(queue_, [&](int orbit) { return state_.verdicts[orbit] != Verdict::unpriced; });
    ++state_.iterations;
  }

  PricingProgress progress() const {
    const double done = std::max<double>(1, static_cast<double>(at_start_ - queue_.size()));
    return {state_.round, priced(), priced() + queue_.size(), violated_,
            clock_.seconds() / done * static_cast<double>(queue_.size())};
  }

 private:
  std::size_t priced() const {
    return state_.verdicts.size() - state_.working.size() - queue_.size();
  }

  // Batches start small, so that a pass can be cut short, and grow, so that ranks seldom wait.
  std::size_t batch_size() const {
    const std::size_t workers = std::size_t{1} * job_.machine.ranks * job_.machine.threads;
    const double each = 10 * job_.plan(state_.level).sizes.work(queue_.front());
    const auto most = static_cast<std::size_t>(batch_flops / each) * workers;
    return std::max(4 * workers, std::min(most, std::max(priced(), entry_quota(job_))));
  }

  // A clique that a lower level clears is cleared, and that level costs next to nothing.
  void price(int orbit, double* result, Workspace& workspace) const {
    const int clique = job_.model.representatives[orbit];
    for (int level = job_.model.formulation.lowest_level;; level = state_.level) {
      const bool screening = level < state_.level;
      const LocalProblem local = [&] {
        const PhaseTimer timer(workspace.profile, Phase::build);
        return job_.model.relaxation.local(clique, level);
      }();
      const CliquePrice price = price_clique(job_, local, task_, screening, workspace);
      if (price.result == CliquePrice::Result::abandoned) return;
      result[2] += job_.plan(level).sizes.work(orbit) * (price.iterations + 1);
      const bool cleared = price.result == CliquePrice::Result::cleared;
      if (screening && !cleared) continue;
      const PhaseTimer timer(workspace.profile, Phase::certify);
      state_.candidate->add(clique, local, price.multipliers);
      result[0] = static_cast<double>(cleared ? Verdict::cleared : Verdict::violated);
      result[1] = price.reduced_cost;
      return;
    }
  }

  Job& job_;
  RunState& state_;
  std::unique_ptr<Dealer> dealer_;
  PricingTask task_;
  std::vector<int> queue_;
  std::size_t at_start_ = 0;
  std::size_t violated_ = 0;
  Stopwatch clock_;
};

}  // namespace

PassEnd price_cliques(Job& job, RunState& state, const std::function<bool()>& go_on,
                      const std::function<bool()>& interrupted) {
  Pass pass(job, state, interrupted);
  while (!pass.is_complete()) {
    if (pass.should_cut_short()) return PassEnd::cut_short;
    if (!go_on()) return PassEnd::stopped;
    pass.price_batch();
    job.reporter.priced(pass.progress());
  }
  return PassEnd::complete;
}

}  // namespace cm
