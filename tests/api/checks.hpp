// What the tests of the API share.
#pragma once

#include <gtest/gtest.h>

#include <cliquemoment/cliquemoment.hpp>
#include <cmath>
#include <functional>
#include <string>

namespace cliquemoment {

// Level 2 of edm:4. The paper has 3.63.
inline constexpr double edm4_value = 3.63462;

inline void expect_value(const Result& result, double value) {
  EXPECT_EQ(to_string(result.status), "optimal");
  EXPECT_NEAR(result.value.value_or(NAN), value, 2e-5);
  EXPECT_EQ(result.exit_code, 0);
}

inline void expect_error(int exit_code, const std::string& cause,
                         const std::function<void()>& call) {
  try {
    call();
    ADD_FAILURE() << "no error about " << cause;
  } catch (const Error& error) {
    EXPECT_EQ(error.exit_code(), exit_code) << error.what();
    EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
  }
}

}  // namespace cliquemoment
