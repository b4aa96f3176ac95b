#include "formats/tables/touchstone.hpp"
#include "models/input_error.hpp"
#include "tests/support/checks.hpp"

BOOST_AUTO_TEST_SUITE(touchstone_files)

BOOST_AUTO_TEST_CASE(every_layout_gives_the_matrix_row_by_row) {
    const std::string version2 = "[Version] 2.0\n# Hz S RI\n[Number of Frequencies] 1\n";
    const std::string three = version2 + "[Number of Ports] 3\n[Matrix Format] ";
    const std::vector<Complex> symmetric{1, 2, 3, 2, 4, 5, 3, 5, 6};
    for (const auto& [name, text, expected] :
         {std::tuple<std::string, std::string, std::vector<Complex>>{
              "a.s2p", "# Hz S RI\n7 1 0 3 0 2 0 4 0\n1 2 0.5 0 1\n2 2 0.5 0 1\n", {1, 2, 3, 4}},
          {"a.S3P",
           "# Hz S MA\n7 1 0 2 0\n3 0\n4 0 5 0 6 0 ! row\n7 0 8 0 9 0",
           {1, 2, 3, 4, 5, 6, 7, 8, 9}},
          {"a.ts",
           version2 +
               "[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Begin Information]\n[Any] "
               "thing\n[End Information]\n[Network Data]\n7 1 0 2\n0 3 0 4 0\n[Noise "
               "Data]\n7 2 0.5 0 1\n[End]\n",
           {1, 2, 3, 4}},
          {"a.ts", three + "Lower\n[Network Data]\n7 1 0\n2 0 4 0\n3 0 5 0 6 0\n", symmetric},
          {"a.ts", three + "Upper\n[Network Data]\n7 1 0 2 0 3 0\n4 0 5 0\n6 0\n", symmetric},
          {"a.s1p", "# Hz S DB\n7 -inf 0\n", {0}},
          {"a.s1p", "# Hz Z RI R 75\n7 2 0\n", {150}},
          {"a.s1p", "# Hz Y RI R 4\n7 2 0\n", {0.5}},
          {"a.s1p", "[Version] 2.0\n# Hz Z RI R 75\n[Network Data]\n7 2 0\n", {2}}}) {
        const TouchstoneNetwork network = parseTouchstoneNetwork(text, name);
        BOOST_TEST((network.frequencies == std::vector{7.0}), text);
        BOOST_TEST((network.matrices.front() == expected), text);
    }
}

BOOST_AUTO_TEST_CASE(a_damaged_file_is_refused_with_its_line) {
    for (const auto& [name, text, expected] :
         {std::tuple{"a.s3p", "# Hz S RI\n1 0 0 0 0 0 0\n0 0 0 0 0 0\n\n",
                     "a.s3p:3: the last point has 13 of 19 values"},
          {"a.s3p", "# Hz S RI\n1 0 0 0 0 0 0\n0 0 0 0 0 0\n2 0 0 0 0 0 0\n",
           "a.s3p:4: a point has 20 values here, from line 2 on"},
          {"a.s1p", "# Hz S RI\n1 0 0\n2 0.x 0\n", "a.s1p:3: 0.x is not a number"},
          {"a.s1p", "# Hz S RI\n2 0 0\n1 0 0\n", "a.s1p:3: the frequency 1 does not rise"},
          {"a.s1p", "# Hz S RI\n1 0 1.0e-2\n2 0 2.0e-2\n3 0 3.0e-2\n4 0 4.0",
           "a.s1p:5: the last number has fewer digits"},
          {"a.s2p", "# Hz S RI\n5 0 0 0 0 0 0 0 0\n0 0 0 0 0\n7 0 0 0 0 0 0 0 0\n",
           "a.s2p:4: a line of noise data has 9 values"},
          {"a.s1p", "# Hz S RI\n[Number of Frequencies] 2\n[Network Data]\n1 0 0\n",
           "a.s1p:4: [Number of Frequencies] is 2, but there are 1"},
          {"a.s3p", "# Hz S RI\n[Reference] 50 75\n[Network Data]\n1 0 0\n",
           "a.s3p:4: there are 2 reference impedances for 3 ports"},
          {"a.s4p", "[Mixed-Mode Order] D1,2 C1,2\n", "a.s4p:1: mixed-mode"},
          {"a.s2p", "# Hz H RI\n", "a.s2p:1: the option h"},
          {"a.s9p", "# Hz S RI\n1 0 0\n", "more than the limit of 8"},
          {"a.txt", "# Hz S RI\n1 0 0\n", "the number of ports is unknown"}}) {
        std::string message;
        try {
            parseTouchstoneNetwork(text, name);
        } catch (const InputError& error) {
            message = error.what();
        }
        BOOST_TEST(mentions(message, expected));
    }
}

BOOST_AUTO_TEST_CASE(a_transmission_heeds_the_keywords_that_change_its_meaning) {
    const auto withHeader = [](const std::string& header) {
        return parseTouchstone("[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 2\n" + header +
                                   "\n[Network Data]\n7 0 0 0.1 0 0.1 0 0 0\n[End]\n",
                               "a.s2p");
    };
    for (const char* header :
         {"[Reference] 75 75", "[Reference]\n75 75", "[Reference] 75\n! port 2\n75",
          "[Reference] 75 75\n[Begin Information]\n[Reference] 1 1\n[End Information]"}) {
        BOOST_TEST(withHeader(header).reference == 75, header);
    }
    for (const auto& [header, words] : {std::pair{"[Mixed-Mode Order] D1,2 C1,2", "mixed-mode"},
                                        {"[Reference]\n50\n75", "50 and 75 ohm"},
                                        {"[Number of Frequencies] 2", "cut short"}}) {
        std::string message;
        try {
            withHeader(header);
        } catch (const InputError& error) {
            message = error.what();
        }
        BOOST_TEST(mentions(message, words));
    }
}

BOOST_AUTO_TEST_SUITE_END()
