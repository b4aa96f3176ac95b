#pragma once

// How the fieldline command looks into, and controls, the plugin that ngspice has loaded. Only
// plain data crosses, and the entry point's name changes whenever these structures do. Not for
// users.
namespace fieldline {

/// One A card of the circuit that was set up last. The texts last until the next analysis.
struct DeviceDescription {
    const char* instance;
    const char* model;
    int kind;
    int conductors;
    const char* card; ///< as Card::serialise() writes it
    const char* fieldPositive;
    const char* fieldNegative;
    const char* terminals; ///< each as "node" or "node,reference", separated by spaces
};

struct Overrides {
    /// In .ac: no field reaches any line. Instead, if `device` is not negative, entry `row` of that
    /// device's forcing is one: tube by tube, the even rows and then the odd ones.
    bool inject = false;
    int device = -1;
    int row = 0;

    /// In .tran, if set: each exposed device takes its field from here instead of from its field
    /// node.
    double (*waveform)(void* user, int device, double time) = nullptr;
    void* user = nullptr;
    /// Ends the running transient at its next time point.
    bool stop = false;

    /// All plane waves come from this direction, whatever their cards say.
    bool redirect = false;
    double theta = 0;
    double phi = 0;
    double psi = 0;

    /// What each field node carries counts this many times.
    double fieldScale = 1;

    /// The lines let a step be this many times as rough as reltol allows.
    double toleranceFactor = 1;

    /// In .tran, if set: the longest step that may follow the time point that was just accepted.
    double (*longestStep)(void* user, double time) = nullptr;
};

struct Inspection {
    /// False past the last device.
    bool (*describe)(int device, DeviceDescription* description);
    Overrides* overrides;
};

inline constexpr const char* inspectionEntry = "fieldlineInspection3";

} // namespace fieldline
