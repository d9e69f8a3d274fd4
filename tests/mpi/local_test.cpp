// The parts of the MPI layer that one process can test.
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <random>

#include "mpi/partition.hpp"
#include "mpi/pools.hpp"
#include "mpi/resources.hpp"
#include "mpi/signals.hpp"

namespace cm {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

TEST(Partition, DealsTheCostliestFirst) {
  EXPECT_THAT(partition(std::vector<double>{1, 5, 2, 2}, 2), ElementsAre(1, 0, 1, 1));
  EXPECT_THAT(partition(std::vector<double>{0, 0, 0}, 5), ElementsAre(0, 1, 2));
  EXPECT_THAT(partition({}, 3), ElementsAre());
}

TEST(Partition, LoadsDifferByAtMostOneClique) {
  std::mt19937 random(1);
  for (int ranks = 1; ranks < 20; ++ranks) {
    std::vector<double> costs(1 + random() % 200);
    for (double& cost : costs) cost = random() % 1000;
    const std::vector<int> owners = partition(costs, ranks);
    std::vector<double> loads(ranks);
    for (std::size_t k = 0; k < costs.size(); ++k) loads.at(owners[k]) += costs[k];
    EXPECT_LE(std::ranges::max(loads) - std::ranges::min(loads), std::ranges::max(costs));
  }
}

std::vector<double> cgroup_amounts(const std::vector<std::pair<std::string, std::string>>& files) {
  const fs::path root = fs::temp_directory_path() / ("cgroup-test-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  std::vector<double> amounts;
  for (const Pool& pool : cgroup_pools(root)) amounts.push_back(pool.amount);
  fs::remove_all(root);
  return amounts;
}

TEST(Pools, FindsTheLimitsOfAncestorsInVersion2) {
  EXPECT_THAT(cgroup_amounts({{"proc/self/cgroup", "0::/job/task"},
                              {"sys/fs/cgroup/job/cpu.max", "250000 100000"},
                              {"sys/fs/cgroup/job/memory.max", "4096"},
                              {"sys/fs/cgroup/job/task/cpu.max", "max 100000"},
                              {"sys/fs/cgroup/job/task/memory.max", "max"}}),
              ElementsAre(2.5, 4096));
}

TEST(Pools, FindsTheLimitsOfAContainerInVersion1) {
  EXPECT_THAT(cgroup_amounts({{"proc/self/cgroup", "4:memory:/unseen\n2:cpu,cpuacct:/a\n0::/"},
                              {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8192"},
                              {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1"},
                              {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100"},
                              {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_quota_us", "300"},
                              {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_period_us", "100"}}),
              ElementsAre(8192, 3));
}

TEST(Resources, HeedsSlurm) {
  Communicator alone;
  setenv("SLURM_CPUS_PER_TASK", "1", 1);
  setenv("SLURM_CPUS_ON_NODE", "4", 1);
  setenv("SLURM_MEM_PER_CPU", "10", 1);
  unsetenv("SLURM_MEM_PER_NODE");
  const Resources resources = rank_resources(alone);
  for (const char* name : {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "SLURM_MEM_PER_CPU"}) {
    unsetenv(name);
  }
  EXPECT_EQ(resources.threads, 1);
  EXPECT_EQ(resources.memory_bytes, 40 << 20);
  EXPECT_EQ(resources.ranks_on_node, 1);
}

TEST(Resources, HeedsTheAddressSpaceLimit) {
  Communicator alone;
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit lowered{1U << 30, before.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_AS, &lowered), 0);
  const Resources resources = rank_resources(alone);
  setrlimit(RLIMIT_AS, &before);
  EXPECT_LT(resources.memory_bytes, 1U << 30);
}

TEST(Resources, ThePeakOutlastsTheAllocation) {
  EXPECT_EQ(std::string(64 << 20, 'x').find('y'), std::string::npos);
  EXPECT_GE(peak_memory_bytes(), 60 << 20);
}

TEST(StopSignals, KeepsTheFirstSignalAndSurvivesFailedWrites) {
  const StopSignals signals;
  raise(SIGPIPE);
  raise(SIGXFSZ);
  EXPECT_EQ(stop_signal(), 0);
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT, SIGUSR1}) raise(signal);
  EXPECT_EQ(stop_signal(), SIGUSR1);
}

TEST(StopSignalsDeathTest, ASecondInterruptKills) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto interrupt_twice = [] {
    const StopSignals signals;
    raise(SIGINT);
    raise(SIGINT);
  };
  EXPECT_EXIT(interrupt_twice(), testing::KilledBySignal(SIGINT), "");
}

}  // namespace
}  // namespace cm
