------- OpenFAST 5.0 main input file, written by floatdeck -------
Semi-submersible with box pontoons, of the VolturnUS-S kind, under a generic 15 MW turbine
---------------------- SIMULATION CONTROL ----------------------
False                  Echo              - Copy the inputs to an .ech file
"FATAL"                AbortLevel        - Least severity that stops the run: WARNING, SEVERE or FATAL
300                    TMax              - Length of the run (s)
0.025                  DT                - Time step (s)
1                      ModCoupling       - Coupling of modules: 1 loose, 2 tight, 3 tight with automatic Jacobian updates
2                      InterpOrder       - Order of extrapolation between steps: 1 or 2
0                      NumCrctn          - Corrections in each step
1.0                    RhoInf            - Spectral radius of the tight solver; 1 adds no damping
0.0001                 ConvTol           - Tolerance of the solver
6                      MaxConvIter       - Most iterations of the solver
99999                  DT_UJac           - Time between Jacobians (s)
1000000.0              UJacSclFact       - Scale of loads in the Jacobian
---------------------- MODULES ----------------------
1                      NRotors           - Number of rotors
1                      CompElast         - Structure: 1 ElastoDyn, 2 with BeamDyn blades
1                      CompInflow        - Wind: 0 still air, 1 InflowWind, 2 external
2                      CompAero          - Aerodynamics: 0 none, 2 AeroDyn
1                      CompServo         - Control: 0 none, 1 ServoDyn
1                      CompSeaSt         - Sea: 0 none, 1 SeaState
1                      CompHydro         - Hydrodynamics: 0 none, 1 HydroDyn
0                      CompSub           - Flexible substructure: 0 none, 1 SubDyn, 2 ExtPtfm
3                      CompMooring       - Mooring: 0 none, 1 MAP++, 2 FEAMooring, 3 MoorDyn, 4 OrcaFlex
0                      CompIce           - Ice: 0 none, 1 IceFloe, 2 IceDyn
0                      CompSoil          - Soil: 0 none, 1 SoilDyn
0                      MHK               - 0 a wind turbine, 1 or 2 a marine turbine
False                  MirrorRotor       - Turn the rotor the other way
---------------------- ENVIRONMENT ----------------------
9.80665                Gravity           - Acceleration of gravity (m/s^2)
1.225                  AirDens           - Density of air (kg/m^3)
1025                   WtrDens           - Density of water (kg/m^3)
1.464e-05              KinVisc           - Kinematic viscosity of air (m^2/s)
335                    SpdSound          - Speed of sound (m/s)
103500                 Patm              - Air pressure, for cavitation checks (Pa)
1700                   Pvap              - Vapour pressure, for cavitation checks (Pa)
200                    WtrDpth           - Depth below mean sea level (m)
0                      MSL2SWL           - Height of still water above mean sea level (m)
---------------------- FILES ----------------------
"ElastoDyn.dat"        EDFile            - Structure
"unused"               BDBldFile(1)      - BeamDyn blade 1
"unused"               BDBldFile(2)      - BeamDyn blade 2
"unused"               BDBldFile(3)      - BeamDyn blade 3
"InflowWind.dat"       InflowFile        - Wind
"AeroDyn.dat"          AeroFile          - Aerodynamics
"ServoDyn.dat"         ServoFile         - Control
"SeaState.dat"         SeaStFile         - Waves and current
"HydroDyn.dat"         HydroFile         - Hydrodynamics
"unused"               SubFile           - Substructure
"MoorDyn.dat"          MooringFile       - Mooring
"unused"               IceFile           - Ice
"unused"               SoilFile          - Soil
---------------------- OUTPUT ----------------------
False                  SumPrint          - Write a summary file
10                     SttsTime          - Time between progress lines (s)
99999                  ChkptTime         - Time between checkpoints (s)
"default"              DT_Out            - Time between output rows, a multiple of the time step (s)
0                      TStart            - Time of the first output row (s)
2                      OutFileFmt        - Output as 1 text, 2 binary, 3 both
True                   TabDelim          - Separate text columns with tabs
"ES11.4E2"             OutFmt            - Fortran format of text output
---------------------- LINEARIZATION ----------------------
False                  Linearize         - Linearize the model
False                  CalcSteady        - Find a periodic steady state first
3                      TrimCase          - Trim with 1 yaw, 2 torque, 3 pitch
0.001                  TrimTol           - Tolerance of the trim
0.01                   TrimGain          - Gain of the trim
0                      Twr_Kdmp          - Extra tower damping while trimming (N s/m)
0                      Bld_Kdmp          - Extra blade damping while trimming (N s/m)
1                      NLinTimes         - Number of linearizations
100                    LinTimes          - When to linearize (s)
1                      LinInputs         - Inputs kept: 0 none, 1 standard, 2 all
1                      LinOutputs        - Outputs kept: 0 none, 1 listed channels, 2 all
False                  LinOutJac         - Write full Jacobians
False                  LinOutMod         - Write a file for each module
---------------------- VISUALIZATION ----------------------
0                      WrVTK             - VTK files: 0 none, 1 at the start, 2 animation, 3 modes
1                      VTK_type          - Show 1 surfaces, 2 basic meshes, 3 all meshes
False                  VTK_fields        - Add mesh fields
10                     VTK_fps           - Frame rate (1/s)
