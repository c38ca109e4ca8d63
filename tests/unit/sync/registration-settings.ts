/** Makes the stock server ask for terms and for a proof of work of about 16 to the power of `zeros` hashes. */
export const registrationSettings = (termsPath, zeros = 3) => ({
  DWN_REGISTRATION_STORE_URL: 'sqlite://',
  DWN_TERMS_OF_SERVICE_FILE_PATH: termsPath,
  DWN_REGISTRATION_PROOF_OF_WORK_ENABLED: 'true',
  DWN_REGISTRATION_PROOF_OF_WORK_INITIAL_MAX_HASH: '0'.repeat(zeros).padEnd(64, 'F'),
});
